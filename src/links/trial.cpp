#include "ucmf/links/trial.hpp"

namespace ucmf::links {

Slice::Slice(const Communicator& comm, const Shard& shard, Index number, std::uint64_t seed)
    : random_(Random(seed, Purpose::links).fork(number)) {
    const auto edges = static_cast<double>(shard.info.edges);
    const double share = std::min(1.0 / most, (number == 0 ? 4 : 1) * ample_edges / edges);
    const double start = static_cast<double>(number) / most;
    const Random dealer(seed, Purpose::links);
    const auto is_in = [&](Index row, NodeId other) {
        const auto [low, high] = std::minmax(shard.nodes[row], other);
        const double place = dealer.unit(low, high);
        return start <= place && place < start + share;
    };
    edges_ = shard.adjacency.filtered(is_in);
    kept_ = shard.adjacency.filtered([&](Index row, NodeId other) {
        return !std::ranges::binary_search(edges_.columns_of(row), other);
    });
    kept_.values = {};
    rest_.emplace(comm, shard, kept_);
    size_ = comm.sum(edges_.entries()) / 2;
}

SparseRows Slice::pairs() const {
    const Shard& shard = rest_->shard;
    const Relations& relations = shard.info.relations;
    Index entry = 0;
    return edges_.filtered([&](Index row, NodeId other) {
        const NodeId node = shard.nodes[row];
        const Index at = entry++;
        if (rest_->kinds.are_two_sides()) return shard.kinds[row] == 0;
        if (!relations.has_direction())
            return (node < other) ==
                   (random_.below(2, std::min(node, other), std::max(node, other)) == 0);
        bool leaves = false;
        relations.for_each_in(edges_.tags[at], [&](Channel listed) {
            leaves |= listed.way != Way::in || relations.directed[listed.relation] == 0;
        });
        return leaves;
    });
}

Trial::Trial(const Communicator& comm, const Shard& shard, std::uint64_t seed)
    : slice_(comm, shard, 0, seed) {
    constexpr Index enough_nodes = 10'000;
    rows_ = filtered(consecutive({0, shard.rows()}), [&](NodeId row) {
        return slice_.edges().length(row) > 0 &&
               (!network().kinds.have_left() || shard.kinds[row] == 0);
    });
    const Index count = comm.sum(std::ssize(rows_));
    std::erase_if(rows_, [&](NodeId row) {
        return slice_.random().below(count, shard.nodes[row]) >= enough_nodes;
    });
}

double Trial::recall(const SparseRows& lists) const {
    // In whole numbers, whose sum does not depend on the ranks.
    constexpr Index unit = Index{1} << 30;
    const SparseRows& lost = slice_.edges();
    const Index total = summed(rows_, [&](NodeId row) {
        const auto is_lost = [&](NodeId node) {
            return std::ranges::binary_search(lost.columns_of(row), node);
        };
        return unit * std::ranges::count_if(lists.columns_of(row), is_lost) / lost.length(row);
    });
    const Communicator& comm = network().comm;
    const auto count = static_cast<double>(comm.sum(std::ssize(rows_)));
    return static_cast<double>(comm.sum(total)) / unit / count;
}

Ranking Trial::rank(Method& method) const {
    const Shard& shard = network().shard;
    const SparseRows pairs = slice_.pairs();
    HeldOut held{.non_edges = draw_non_edges(network().comm, shard, network().kinds,
                                             network().comm.sum(pairs.entries()), slice_.random())};
    for (Index row = 0; row < pairs.rows(); ++row)
        for (const NodeId other : pairs.columns_of(row))
            held.edges.insert(held.edges.end(), {shard.nodes[row], other});
    return rank_pairs(method, network(), held);
}

}  // namespace ucmf::links
