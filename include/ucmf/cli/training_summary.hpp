#pragma once

#include "ucmf/cli/output.hpp"
#include "ucmf/partition/quality.hpp"
#include "ucmf/train/experiment.hpp"

namespace ucmf::cli {

/// Collective. Prints the outcome of `train` on standard output.
void print_summary(const Experiment& experiment, std::span<const PartLoad> loads,
                   const std::string& partition, const Output& output);

}  // namespace ucmf::cli
