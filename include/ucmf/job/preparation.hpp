#pragma once

#include "ucmf/comm/groups.hpp"
#include "ucmf/job/warm_start.hpp"
#include "ucmf/partition/quality.hpp"

namespace ucmf {

/// The graph as training sees it.
struct TrainingData {
    Shard shard;
    FeatureScaling scaling;
    bool caps_weights = false;
    std::string fingerprint;
    PartitionChoice partition;
    std::vector<PartLoad> loads;
    std::optional<HeldOut> held_out;
};

/// Collective. Reads the graph once, and gives each group its own copy, partitioned and scaled.
/// `owners` are a checkpoint's, if it has any.
TrainingData prepare_data(Groups& groups, TrainRequest& request, WarmStart* init,
                          std::vector<std::int32_t> owners);

// A job's identity is all that decides its result, by option name. A checkpoint and its job must
// share it, and by its fingerprint a job that is run again knows its own result.

/// Collective over all groups. The first one, which has the first run, gives its `race`.
NamedValues identity_of(const Groups& groups, const TrainRequest& request, const TrainingData& data,
                        const Race& race, const WarmStart* init);

/// Collective.
void write_job_fingerprint(h5::Writer& file, const NamedValues& identity);

/// Collective. False also where `path` is missing, or is no result file.
bool holds_result_of(const Communicator& comm, const std::string& path,
                     const NamedValues& identity);

}  // namespace ucmf
