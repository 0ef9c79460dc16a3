#include "ucmf/graph/held_out.hpp"

#include "ucmf/core/error.hpp"

namespace ucmf {

std::vector<NodeId> draw_non_edges(const Communicator& comm, const Shard& shard, const Kinds& kinds,
                                   Index count, const Random& random) {
    constexpr Index most_tries_for_a_non_edge =
        1000;  // A node that is linked to nearly all gives up.
    std::vector<NodeId> ends;
    for (Index pair = 0; pair < count; ++pair) {
        auto first = static_cast<NodeId>(random.below(shard.info.nodes, pair));
        for (Index attempt = 1; kinds.are_two_sides() && kinds.of(first) != 0; ++attempt)
            first = static_cast<NodeId>(random.fork(attempt).below(shard.info.nodes, pair));
        const Ownership::Place place = shard.ownership.place(first);
        if (place.rank != comm.rank()) continue;
        for (Index attempt = 1; attempt <= most_tries_for_a_non_edge; ++attempt) {
            const auto second = static_cast<NodeId>(random.below(shard.info.nodes, pair, attempt));
            if (second == first || !kinds.may_link(first, second) ||
                std::ranges::binary_search(shard.adjacency.columns_of(place.row), second))
                continue;
            ends.insert(ends.end(), {first, second});
            break;
        }
    }
    return ends;
}

HeldOut choose_held_out(const Communicator& comm, const Shard& shard, double share,
                        std::uint64_t seed, SparseRows& kept) {
    const Random random(seed, Purpose::held_out_edges);
    HeldOut held;
    kept = shard.usable_edges().filtered([&](Index row, NodeId other) {
        const NodeId node = shard.nodes[row];
        const bool stays = random.unit(std::min(node, other), std::max(node, other)) >= share;
        if (!stays && node < other) held.edges.insert(held.edges.end(), {node, other});
        return stays;
    });
    const Kinds kinds(comm, shard);
    held.non_edges = draw_non_edges(comm, shard, kinds, comm.sum(std::ssize(held.edges)) / 2,
                                    Random(seed, Purpose::non_edges));
    return held;
}

HeldOut hold_out_edges(const Communicator& comm, Shard& shard, double share, std::uint64_t seed) {
    SparseRows kept;
    HeldOut held = choose_held_out(comm, shard, share, seed, kept);
    const Index count = comm.sum(std::ssize(held.edges)) / 2;
    if (count == 0 || count == shard.info.edges)
        throw InputError("--hold-out-edges {} takes {} of the {} edges; give a {} share", share,
                         count == 0 ? "none" : "all", shard.info.edges,
                         count == 0 ? "larger" : "smaller");
    shard.adjacency = std::move(kept);
    shard.info.edges -= count;
    return held;
}

}  // namespace ucmf
