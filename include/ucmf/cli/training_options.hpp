#pragma once

#include "ucmf/cli/options.hpp"
#include "ucmf/job/request.hpp"

namespace ucmf::cli {

/// Starts sections of its own. `config_file` gets the value of --config.
void add_training_options(Options& options, TrainingOptions& training, std::string& config_file);

}  // namespace ucmf::cli
