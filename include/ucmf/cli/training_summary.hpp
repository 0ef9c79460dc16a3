#pragma once

#include "ucmf/cli/output.hpp"
#include "ucmf/job/train_job.hpp"

namespace ucmf::cli {

/// On standard output, for a job on that many `ranks`.
void print_summary(const TrainingOutcome& outcome, int ranks, const Output& output);

}  // namespace ucmf::cli
