#pragma once

#include <string>

#include "ucmf/graph/shard.hpp"

namespace ucmf {

/// Collective. Divides the graph, of which each rank holds a block, into `parts`.
/// `method` is "metis", "random" or the path of a partition file.
Ownership partition_graph(const Communicator& comm, const Graph& block, const std::string& method,
                          int parts, std::uint64_t seed);

}  // namespace ucmf
