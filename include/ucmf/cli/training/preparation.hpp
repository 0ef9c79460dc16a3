#pragma once

#include <optional>

#include "ucmf/cli/training/starting_point.hpp"
#include "ucmf/cli/training/train_request.hpp"
#include "ucmf/comm/groups.hpp"
#include "ucmf/experiment/checkpoint.hpp"
#include "ucmf/experiment/experiment.hpp"
#include "ucmf/graph/held_out.hpp"
#include "ucmf/partition/partition.hpp"
#include "ucmf/partition/quality.hpp"

namespace ucmf::cli {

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
TrainingData prepare_data(Groups& groups, TrainRequest& request, StartingPoint* init,
                          SavedJob saved);

}  // namespace ucmf::cli
