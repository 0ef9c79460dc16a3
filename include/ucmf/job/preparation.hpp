#pragma once

#include "ucmf/comm/groups.hpp"
#include "ucmf/job/warm_start.hpp"
#include "ucmf/partition/quality.hpp"

namespace ucmf {

/// The graph as training sees it.
struct TrainingData {
    Shard shard;
    FeatureScaling scaling;
    std::string fingerprint;
    PartitionChoice partition;
    std::vector<PartLoad> loads;
    std::optional<HeldOut> held_out;
};

/// Collective. Reads the graph once, and gives each group its own copy, partitioned and scaled.
/// `owners` are a checkpoint's, if it has any.
TrainingData prepare_data(Groups& groups, TrainRequest& request, WarmStart* init,
                          std::vector<std::int32_t> owners);

}  // namespace ucmf
