// Sparse matrices with the invariants of graph.hpp, from entries in any order.
#pragma once

#include "ucmf/comm/communicator.hpp"
#include "ucmf/core/sparse_rows.hpp"

namespace ucmf {

/// Edges as a file lists them: directed, perhaps repeated, perhaps loops.
struct EdgeList {
    std::vector<Index> ends;     ///< Source and target of each edge in turn.
    std::vector<float> weights;  ///< One for each edge and not negative, or none.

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
    Index duplicates = 0;  ///< Listed before in the same direction.
    Index reversed = 0;    ///< Listed in the other direction too.
};

/// The symmetric adjacency. Merged edges keep the largest weight; equal weights are no weights.
SparseRows build_adjacency(Index nodes, EdgeList edges, EdgeCounts& counts);
/// Collective. This rank's rows of the same, from the `edges` of all ranks, each of which holds its
/// own in pieces. Rank r gets the nodes from `first_nodes[r]` up to the next rank's first.
SparseRows build_adjacency(const Communicator& comm, std::span<const Index> first_nodes,
                           std::vector<EdgeList> edges, EdgeCounts& counts);

/// Entry i goes to row `rows[i]`. Each row keeps the order of its entries.
SparseRows group_by_row(Index row_count, std::span<const std::int32_t> rows,
                        std::span<const std::int32_t> columns, std::span<const float> values);

SparseRows transposed(const SparseRows& matrix, Index columns);

/// Sorts each row of a matrix with values, adds up repeated columns, and removes zeros.
void sort_and_merge(SparseRows& matrix);

}  // namespace ucmf
