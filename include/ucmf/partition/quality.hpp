#pragma once

#include "ucmf/graph/shard.hpp"

namespace ucmf {

/// What one part holds.
struct PartLoad {
    Index nodes = 0;
    Index edges = 0;         ///< Directed, by their source.
    Index cut_edges = 0;     ///< Those of them that end in another part.
    Index remote_nodes = 0;  ///< The distinct nodes that those end at.
    Index feature_entries = 0;
    double edge_weight = 0;  ///< Summed over `edges`; 0 if the graph has no weights.
};

/// The load of each of `parts`, counting only the rows of `shard`.
std::vector<PartLoad> part_loads(const Shard& shard, const Ownership& parts);

/// Collective. The load of each of `parts`, whichever ranks hold its rows.
std::vector<PartLoad> summed_part_loads(const Communicator& comm, const Shard& shard,
                                        const Ownership& parts);

/// Undirected edges between parts.
Index edge_cut(std::span<const PartLoad> loads);

/// Each part's nodes, plus the pairs that an epoch draws from its edges in proportion to weight.
std::vector<double> part_work(std::span<const PartLoad> loads);

/// The largest part's work over the mean; 1 is perfect.
double imbalance(std::span<const PartLoad> loads);

}  // namespace ucmf
