#pragma once

#include <span>

#include "ucmf/graph/shard.hpp"

namespace ucmf {

/// What one part holds.
struct PartLoad {
    Index nodes = 0;
    Index edges = 0;         ///< Directed, by their source.
    Index cut_edges = 0;     ///< Those of them that end in another part.
    Index remote_nodes = 0;  ///< The distinct nodes that those end at.
    Index feature_entries = 0;
};

/// The load of each of `parts`, counting only the rows of `shard`.
std::vector<PartLoad> part_loads(const Shard& shard, const Ownership& parts);

/// Undirected edges between parts.
Index edge_cut(std::span<const PartLoad> loads);

/// The largest part's work (nodes + edges) over the mean; 1 is perfect.
double imbalance(std::span<const PartLoad> loads);

}  // namespace ucmf
