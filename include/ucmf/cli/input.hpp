// The options that name a graph, which most commands share.
#pragma once

#include "ucmf/cli/options.hpp"
#include "ucmf/formats/load_graph.hpp"

namespace ucmf::cli {

/// Starts sections of its own. The caller decides whether --input is required.
void add_input_options(Options& options, InputOptions& input);

}  // namespace ucmf::cli
