#include "ucmf/graph/held_out.hpp"

#include "ucmf/core/error.hpp"
#include "ucmf/core/random.hpp"

namespace ucmf {
namespace {

// A node that is linked to nearly all others gives up.
constexpr Index most_tries_for_a_non_edge = 100;

std::vector<NodeId> draw_non_edges(const Communicator& comm, const Shard& shard, Index count,
                                   const Random& random) {
    std::vector<NodeId> ends;
    for (Index pair = 0; pair < count; ++pair) {
        const auto first = static_cast<NodeId>(random.below(shard.info.nodes, pair));
        const Ownership::Place place = shard.ownership.place(first);
        if (place.rank != comm.rank()) continue;
        for (Index attempt = 1; attempt <= most_tries_for_a_non_edge; ++attempt) {
            const auto second = static_cast<NodeId>(random.below(shard.info.nodes, pair, attempt));
            if (second == first ||
                std::ranges::binary_search(shard.adjacency.columns_of(place.row), second))
                continue;
            ends.insert(ends.end(), {first, second});
            break;
        }
    }
    return ends;
}

}  // namespace

HeldOut hold_out_edges(const Communicator& comm, Shard& shard, double share, std::uint64_t seed) {
    const Random random(seed, Purpose::held_out_edges);
    HeldOut held;
    SparseRows kept = shard.adjacency.filtered([&](Index row, NodeId other) {
        const NodeId node = shard.nodes[row];
        const bool stays = random.unit(std::min(node, other), std::max(node, other)) >= share;
        if (!stays && node < other) held.edges.insert(held.edges.end(), {node, other});
        return stays;
    });
    const Index count = comm.sum(std::ssize(held.edges)) / 2;
    if (count == 0 || count == shard.info.edges)
        throw InputError("--hold-out-edges {} takes {} of the {} edges; give a {} share", share,
                         count == 0 ? "none" : "all", shard.info.edges,
                         count == 0 ? "larger" : "smaller");
    held.non_edges = draw_non_edges(comm, shard, count, Random(seed, Purpose::non_edges));
    shard.adjacency = std::move(kept);
    shard.info.edges -= count;
    return held;
}

}  // namespace ucmf
