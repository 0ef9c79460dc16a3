// A job's identity is all that decides its result, by option name. A checkpoint and its job must
// share it, and by its fingerprint a job that is run again knows its own result.
#pragma once

#include "ucmf/job/preparation.hpp"

namespace ucmf {

/// Collective over all groups. The first one, which has the first run, gives its `race`.
NamedValues identity_of(const Groups& groups, const TrainRequest& request, const TrainingData& data,
                        const Race& race, const WarmStart* init);

/// Collective.
void write_job_fingerprint(h5::Writer& file, const NamedValues& identity);

/// Collective. False also where `path` is missing, or is no result file.
bool holds_result_of(const Communicator& comm, const std::string& path,
                     const NamedValues& identity);

}  // namespace ucmf
