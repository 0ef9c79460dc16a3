// The options that several commands share.
#pragma once

#include "ucmf/cli/options.hpp"
#include "ucmf/formats/load_graph.hpp"
#include "ucmf/job/request.hpp"

namespace ucmf::cli {

/// Starts sections of its own. The caller decides whether --input is required.
void add_input_options(Options& options, InputOptions& input);

/// Starts sections of its own. `config_file` gets the value of --config.
void add_training_options(Options& options, TrainingOptions& training, std::string& config_file);

}  // namespace ucmf::cli
