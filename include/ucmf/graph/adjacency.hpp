// The symmetric adjacency and its tags, from edges in any order.
#pragma once

#include "ucmf/comm/communicator.hpp"
#include "ucmf/graph/graph.hpp"

namespace ucmf {

/// Edges as a file lists them: directed, perhaps repeated, perhaps loops.
struct EdgeList {
    std::vector<Index> ends;               ///< Source and target of each edge in turn.
    std::vector<float> weights;            ///< One for each edge and not negative, or none.
    std::vector<std::uint16_t> relations;  ///< Likewise.

    Index size() const { return std::ssize(ends) / 2; }
    void add(Index source, Index target) {
        ends.push_back(source);
        ends.push_back(target);
    }
};

/// What became of the listed edges. Those not counted after `listed` are the graph's edges.
struct EdgeCounts {
    Index listed = 0;
    Index self_loops = 0;
    Index zero_weight = 0;
    Index duplicates = 0;  ///< Listed before in the same direction and relation.
    Index reversed = 0;    ///< Listed in the other direction too, or in another relation.
};

/// What the edges between two nodes make of their one weight. An edge without a weight counts 1.
enum class Repeats { largest, sum };

/// Equal weights are no weights. Each entry gets a tag, and `relations`, which has the names, gets
/// the mixtures.
SparseRows build_adjacency(Index nodes, EdgeList edges, Relations& relations, EdgeCounts& counts,
                           Repeats repeats = Repeats::largest);
/// Collective. This rank's rows of the same, from the `edges` of all ranks, each of which holds its
/// own in pieces. Rank r gets the nodes from `first_nodes[r]` up to the next rank's first.
SparseRows build_adjacency(const Communicator& comm, std::span<const Index> first_nodes,
                           std::vector<EdgeList> edges, Relations& relations, EdgeCounts& counts,
                           Repeats repeats);

/// The reverse: each edge of a whole graph, as it was listed.
EdgeList list_edges(const Graph& graph);

}  // namespace ucmf
