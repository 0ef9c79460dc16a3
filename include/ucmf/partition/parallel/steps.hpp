// The steps of the multilevel scheme. Every function is collective.
#pragma once

#include "ucmf/partition/parallel/level.hpp"

namespace ucmf::multilevel {

/// The whole scheme. Every node's part, on every rank, with few edges cut and the `work` of the
/// block's rows balanced. No rank gathers the graph, and the rank count does not change the result.
std::vector<std::int32_t> find_parts(const Communicator& comm, const SparseRows& block,
                                     std::span<const Index> work, int parts, std::uint64_t seed);

/// Each row's cluster, named by a node id. None of several nodes has more work than `limit`.
std::vector<NodeId> find_clusters(const Level& level, Index limit, Random random);

struct Contraction {
    Level coarse;
    std::vector<NodeId> coarse_nodes;  ///< For each row of the finer level.
};

/// The graph with a node for each of `clusters`.
Contraction contract(const Level& level, const std::vector<NodeId>& clusters);

/// Each row's part, from METIS on rank 0, which is sent at most `most_entries` of the strongest
/// directed edges.
std::vector<std::int32_t> first_parts(const Level& level, int parts, Index most_entries,
                                      Random random);

/// Moves rows out of parts with more work than `limit`, and then wherever that cuts fewer edges.
void refine(const Level& level, std::vector<std::int32_t>& owners, int parts, Index limit,
            Random random);

}  // namespace ucmf::multilevel
