#include "ucmf/partition/quality.hpp"

#include <numeric>

namespace ucmf {

std::vector<PartLoad> part_loads(const Shard& shard, const Ownership& parts) {
    std::vector<NodeId> rows(shard.rows());
    std::iota(rows.begin(), rows.end(), 0);
    ByRank<NodeId> by_part;
    by_part.group(std::span<const NodeId>(rows), parts.ranks(),
                  [&](NodeId row) { return parts.owner(shard.nodes[row]); });

    std::vector<PartLoad> loads(parts.ranks());
    std::vector<std::int32_t> last_seen_by(shard.info.nodes, -1);
    for (int part = 0; part < parts.ranks(); ++part) {
        PartLoad& load = loads[part];
        for (const NodeId row : by_part.of(part)) {
            ++load.nodes;
            load.edges += shard.adjacency.length(row);
            load.feature_entries += shard.features.length(row);
            if (parts.ranks() == 1) continue;
            for (const NodeId neighbour : shard.adjacency.columns_of(row)) {
                const bool remote = parts.owner(neighbour) != part;
                load.cut_edges += remote;
                load.remote_nodes += remote & (last_seen_by[neighbour] != part);
                last_seen_by[neighbour] = part;
            }
        }
    }
    return loads;
}

Index edge_cut(std::span<const PartLoad> loads) {
    Index directed = 0;
    for (const PartLoad& load : loads) directed += load.cut_edges;
    return directed / 2;
}

double imbalance(std::span<const PartLoad> loads) {
    Index total = 0;
    Index largest = 0;
    for (const PartLoad& load : loads) {
        total += load.nodes + load.edges;
        largest = std::max(largest, load.nodes + load.edges);
    }
    return static_cast<double>(largest * std::ssize(loads)) / static_cast<double>(total);
}

}  // namespace ucmf
