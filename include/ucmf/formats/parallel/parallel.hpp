// Reading a large graph from text on all ranks.
#pragma once

#include "ucmf/formats/input.hpp"

namespace ucmf::formats {

/// Collective. This rank's block of the graph that `read_graph` would give, if `options.input` is a
/// large edge list, or a folder of its parts, whose rows are all plain. No rank gathers the edges,
/// nor the plain numbers among the features. Rank 0 reads the rest, and gets the `report`.
///
/// Any other input gives nothing, a faulty one included: `read_graph` has the words for it.
std::optional<Graph> read_in_parallel(const Communicator& comm, const InputOptions& options,
                                      ReadReport& report);
/// Whether the flags and file names allow that. The content may still rule it out.
bool may_read_in_parallel(const InputOptions& options);

}  // namespace ucmf::formats
