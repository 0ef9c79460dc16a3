#pragma once

#include "support/support.hpp"
#include "ucmf/core/matrix.hpp"
#include "ucmf/graph/generator.hpp"
#include "ucmf/graph/shard.hpp"

namespace ucmf::test {

/// Values in (-1, 1) that depend on the seed, row and column alone.
Matrix random_matrix(Index rows, Index columns, std::uint64_t seed);

double largest_difference(ConstView a, ConstView b);

inline constexpr GeneratorSettings small_graph{
    .nodes = 120, .edges = 400, .features = 90, .classes = 3};

/// A graph without features or labels, with weights if there is one for each edge.
Graph graph_of(Index nodes, const std::vector<std::pair<NodeId, NodeId>>& edges,
               const std::vector<float>& weights = {});

/// The id of each node's owner, given the rank count.
using OwnerOf = std::function<int(NodeId node, int ranks)>;
inline int round_robin(NodeId node, int ranks) {
    return node % ranks;
}

/// Collective. Every rank passes the whole graph and keeps its own rows.
Shard shard_of(const Communicator& comm, Graph whole, const OwnerOf& owner_of = round_robin);

/// The rows of `whole` that belong to `shard`.
Matrix own_rows(ConstView whole, const Shard& shard);

}  // namespace ucmf::test
