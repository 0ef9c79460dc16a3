#pragma once

#include <optional>

#include "ucmf/comm/communicator.hpp"
#include "ucmf/formats/input.hpp"

namespace ucmf {

/// Collective. This rank's block of the graph that `read_graph` would give, if `options.input` is a
/// large edge list, or a folder of its parts, whose rows are all plain and have integer ids. No
/// rank gathers the edges; rank 0 reads any other files, and gets the `report`.
///
/// Any other input gives nothing, a faulty one included: `read_graph` has the words for it.
std::optional<Graph> read_in_parallel(const Communicator& comm, const InputOptions& options,
                                      ReadReport& report);

}  // namespace ucmf
