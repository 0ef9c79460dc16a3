#include "ucmf/partition/quality.hpp"

namespace ucmf {

std::vector<PartLoad> part_loads(const Shard& shard, const Ownership& parts) {
    ByRank<NodeId> by_part;
    by_part.group(consecutive({0, shard.rows()}), parts.ranks(),
                  [&](NodeId row) { return parts.owner(shard.nodes[row]); });

    std::vector<PartLoad> loads(parts.ranks());
    std::vector<bool> seen;
    for (int part = 0; part < parts.ranks(); ++part) {
        if (by_part.count(part) == 0) continue;
        PartLoad& load = loads[part];
        const Range slots = parts.slots_of(part);
        seen.assign(shard.info.nodes, false);
        for (const NodeId row : by_part.of(part)) {
            ++load.nodes;
            load.edges += shard.adjacency.length(row);
            load.feature_entries += shard.features.length(row);
            if (shard.info.weighted)
                for (const float weight : shard.adjacency.values_of(row))
                    load.edge_weight += weight;
            if (parts.ranks() == 1) continue;
            for (const NodeId neighbour : shard.adjacency.columns_of(row)) {
                const bool remote = !slots.has(parts.slot(neighbour));
                load.cut_edges += remote;
                load.remote_nodes += remote & !seen[neighbour];
                seen[neighbour] = true;
            }
        }
    }
    return loads;
}

std::vector<PartLoad> summed_part_loads(const Communicator& comm, const Shard& shard,
                                        const Ownership& parts) {
    std::vector<PartLoad> loads = part_loads(shard, parts);
    // Several ranks may see the same remote node, so it is counted from its own row instead.
    for (PartLoad& load : loads) load.remote_nodes = 0;
    std::vector<Index> last_row(parts.ranks(), -1);
    for (Index row = 0; row < shard.rows(); ++row) {
        last_row[parts.owner(shard.nodes[row])] = row;
        for (const NodeId neighbour : shard.adjacency.columns_of(row)) {
            const int part = parts.owner(neighbour);
            if (std::exchange(last_row[part], row) != row) ++loads[part].remote_nodes;
        }
    }

    const auto sum_over_ranks = [&]<class T>(T PartLoad::*field) {
        std::vector<T> sums = mapped(loads, field);
        comm.reduce_each(std::span(sums));
        for (std::size_t part = 0; part < loads.size(); ++part) loads[part].*field = sums[part];
    };
    for (const auto field : {&PartLoad::nodes, &PartLoad::edges, &PartLoad::cut_edges,
                             &PartLoad::remote_nodes, &PartLoad::feature_entries})
        sum_over_ranks(field);
    sum_over_ranks(&PartLoad::edge_weight);
    return loads;
}

Index edge_cut(std::span<const PartLoad> loads) {
    return summed(loads, &PartLoad::cut_edges) / 2;
}

std::vector<double> part_work(std::span<const PartLoad> loads) {
    const auto edges = static_cast<double>(summed(loads, &PartLoad::edges));
    const auto weight = summed<double>(loads, &PartLoad::edge_weight);
    return mapped(loads, [&](const PartLoad& load) {
        return load.nodes + (weight > 0 ? edges * load.edge_weight / weight : load.edges);
    });
}

double imbalance(std::span<const PartLoad> loads) {
    const std::vector<double> work = part_work(loads);
    return std::ranges::max(work) * static_cast<double>(work.size()) / summed<double>(work);
}

}  // namespace ucmf
