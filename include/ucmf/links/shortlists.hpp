// Choosing a few nodes for each row. Of two equals the lower node goes first, so that the choice
// does not depend on the order in which they came.
#pragma once

#include "ucmf/links/method.hpp"

namespace ucmf::links {

/// The best of what it is offered.
class Shortlist {
public:
    explicit Shortlist(Index length) : length_(length), keys_(3 * length + 64) {}

    /// Without a branch on the score, which would be mispredicted.
    void offer(NodeId node, float score) {
        const std::uint64_t key = keys_[count_] = key_of(node, score);
        count_ += key > bar_;
        if (count_ == std::ssize(keys_)) prune();
    }

    enum class Order { best_first, any };
    /// Adds them to the open row of `lists`, and starts afresh.
    void move_to(SparseRows& lists, Order order = Order::any);

private:
    // The better has the larger key.
    static std::uint64_t key_of(NodeId node, float score) {
        const auto bits = std::bit_cast<std::int32_t>(score);
        return std::uint64_t{static_cast<std::uint32_t>(bits ^ (bits >> 31 | INT32_MIN))} << 32 |
               static_cast<std::uint32_t>(~node);
    }
    void prune();

    Index length_;
    std::vector<std::uint64_t> keys_;
    Index count_ = 0;
    std::uint64_t bar_ = 0;
};

/// Each row's `top` entries, best first by their `scores`, which become the values.
SparseRows best_of(const SparseRows& pairs, std::span<const float> scores, Index top);

/// Calls `fill` for each of `rows`, which rise, to add that row's entries. The others stay empty.
SparseRows lists_for(const Shard& shard, std::span<const NodeId> rows, auto fill) {
    SparseRows lists;
    for (const NodeId row : rows) {
        while (lists.rows() < row) lists.end_row();
        fill(row, lists);
        lists.end_row();
    }
    while (lists.rows() < shard.rows()) lists.end_row();
    return lists;
}

/// The nodes with the most edges, which are the last resort for a node that reaches too few.
class Popular {
public:
    Popular(const Network& network, Index top);

    /// Adds those that are open to `row` and new to the open row of `lists`, until that has `top`.
    /// Their values are 0.
    void fill_up(NodeId row, SparseRows& lists) const;

private:
    const Network& network_;
    Index top_;
    SparseRows ranked_;  // One row.
};

}  // namespace ucmf::links
