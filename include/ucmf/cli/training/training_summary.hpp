#pragma once

#include "ucmf/cli/output.hpp"
#include "ucmf/cli/training/preparation.hpp"
#include "ucmf/cli/training/starting_point.hpp"
#include "ucmf/experiment/experiment.hpp"

namespace ucmf::cli {

/// Collective over the group that has the `experiment`. Prints the outcome of `train` on standard
/// output.
void print_summary(const Groups& groups, const Experiment& experiment, const TrainingData& data,
                   const Output& output, const StartingPoint* init);

}  // namespace ucmf::cli
