#pragma once

#include "ucmf/graph/shard.hpp"

namespace ucmf {

/// How a graph is to be divided.
struct PartitionChoice {
    std::string method;  ///< Its name, or the path of a partition file.
    /// The partition then shapes the result, and checkpoints rely on getting it again. So "metis"
    /// and "random" stay as first released: they ignore edge weights, and run on rank 0.
    bool drops_cut_edges = false;
    std::string reason;  ///< Why "auto" chose this method; empty if there was nothing to choose.
};

/// Whether `method` is the path of a file, and not the name of a method.
bool is_partition_file(const std::string& method);

/// Settles "auto" by an estimate of the costs for a job that draws that many
/// `pairs`, and passes other methods on.
/// It depends on its arguments alone, so all ranks agree, and so does a resumed job.
PartitionChoice choose_partition(const std::string& asked, const GraphInfo& graph, int parts,
                                 double pairs, bool drops_cut_edges);

/// Collective. For a job that has no use for a small cut: "consecutive", under which no row has to
/// move, if that spreads the work and the labels evenly, and else `random`.
PartitionChoice in_place_if_even(const Communicator& comm, const Graph& block, int parts,
                                 PartitionChoice random = {"random"});

/// Each row's degree + 1.
inline std::vector<Index> unweighted_work(const SparseRows& adjacency) {
    return tabulate(adjacency.rows(), [&](Index row) { return adjacency.length(row) + 1; });
}

/// Collective. Divides the graph, of which each rank holds a block, into `parts` of equal work.
/// The result does not depend on the blocks, nor on the number of ranks that compute it.
Ownership partition_graph(const Communicator& comm, const Graph& block,
                          const PartitionChoice& choice, int parts, std::uint64_t seed);

// One part number a line, from 0, for the nodes in the input's order, as gpmetis writes.

std::vector<std::int32_t> read_partition_file(const std::string& path, Index nodes, int ranks);

void write_partition_file(const std::string& path, const Ownership& parts, Index nodes);

}  // namespace ucmf
