#include "ucmf/links/shortlists.hpp"

namespace ucmf::links {

// Quickselect with Lomuto's partition, which needs no branch, and so is several times as fast as
// std::nth_element.
void Shortlist::prune() {
    if (count_ <= length_) return;
    std::uint64_t* const cut = keys_.data() + length_;
    for (std::uint64_t *first = keys_.data(), *last = first + count_; first < cut && cut < last;) {
        std::swap(first[(last - first) / 2], last[-1]);
        const std::uint64_t pivot = last[-1];
        std::uint64_t* better_end = first;
        for (std::uint64_t* next = first; next + 1 < last; ++next) {
            const std::uint64_t key = std::exchange(*next, *better_end);
            *better_end = key;
            better_end += key > pivot;
        }
        std::swap(*better_end, last[-1]);
        if (better_end < cut) first = better_end + 1;
        if (better_end >= cut) last = better_end;
    }
    count_ = length_;
    bar_ = *std::min_element(keys_.data(), cut);
}

void Shortlist::move_to(SparseRows& lists, Order order) {
    prune();
    const std::span best = std::span(keys_).first(count_);
    if (order == Order::best_first) std::ranges::sort(best, std::greater());
    for (const std::uint64_t key : best) {
        const auto bits = static_cast<std::int32_t>(key >> 32);
        lists.columns.push_back(static_cast<NodeId>(~key));
        lists.values.push_back(std::bit_cast<float>(bits ^ (~bits >> 31 | INT32_MIN)));
    }
    count_ = 0;
    bar_ = 0;
}

SparseRows best_of(const SparseRows& pairs, std::span<const float> scores, Index top) {
    SparseRows lists;
    Shortlist best(top);
    for (Index row = 0; row < pairs.rows(); ++row, lists.end_row()) {
        for (Index at = pairs.offsets[row]; at < pairs.offsets[row + 1]; ++at)
            best.offer(pairs.columns[at], scores[at]);
        best.move_to(lists, Shortlist::Order::best_first);
    }
    return lists;
}

Popular::Popular(const Network& network, Index top) : network_(network), top_(top) {
    constexpr Index spare = 2000;  // For a node that is linked to many of them already.
    std::vector<Shortlist> by_kind(network.kinds.count(), Shortlist(top + spare));
    for (NodeId node = 0; node < network.nodes(); ++node)
        by_kind[network.kinds.of(node)].offer(node, static_cast<float>(network.degrees[node]));
    SparseRows all;
    for (Shortlist& best : by_kind) best.move_to(all);
    all.end_row();
    ranked_ = best_of(all, all.values, all.entries());
}

void Popular::fill_up(NodeId row, SparseRows& lists) const {
    if (std::ssize(lists.columns) - lists.entries() >= top_) return;
    std::vector<NodeId> listed(lists.columns.begin() + lists.entries(), lists.columns.end());
    std::ranges::sort(listed);
    for (const NodeId node : ranked_.columns) {
        if (!network_.is_open(row, node) || std::ranges::binary_search(listed, node)) continue;
        lists.columns.push_back(node);
        lists.values.push_back(0);
        if (std::ssize(lists.columns) - lists.entries() == top_) return;
    }
}

}  // namespace ucmf::links
