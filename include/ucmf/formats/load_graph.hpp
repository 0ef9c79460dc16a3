// Brings the graph that the user names onto the ranks, and says what was read.
#pragma once

#include "ucmf/core/value.hpp"
#include "ucmf/formats/input.hpp"

namespace ucmf {

/// The options that were given, by flag name.
NamedValues input_config(const InputOptions& input);

/// Reads new files as those of an earlier model were, unless told otherwise.
void inherit_reading(const std::map<std::string, std::string>& earlier, InputOptions& input);

/// Collective. This rank's block of consecutive nodes, with `info` filled in. Ranks share the
/// work for a native file, `demo`, or a large and plain edge list; otherwise rank 0 holds every
/// node. It says on standard error what was guessed, dropped or missed.
Graph load_graph(const Communicator& comm, const InputOptions& input);
/// The same, and adds to `input` the guess that later files for the same model must share.
Graph load_graph_and_settle(const Communicator& comm, InputOptions& input);

/// Collective. Refuses, by the file's name, features whose weights alone would not fit in memory.
/// Call it before anything is allocated for each feature.
void require_room_for_features(const Communicator& comm, const InputOptions& input,
                               const GraphInfo& graph, Index dim);

/// Collective. What was merged, dropped or missing in the ranks' blocks, as short phrases.
std::vector<std::string> describe_changes(const Communicator& comm, const Graph& graph,
                                          const ReadReport& report);

/// For example "34 nodes, 78 edges, 0 features, 2 classes".
std::string describe_size(const GraphInfo& graph);

}  // namespace ucmf
