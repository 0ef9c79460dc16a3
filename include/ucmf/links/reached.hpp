#pragma once

#include "ucmf/links/shortlists.hpp"

namespace ucmf::links {

/// Sums for the nodes that one source reaches, in a hash table that is small enough for the cache.
template <class Sums>
class Reached {
public:
    static constexpr NodeId none = -1;
    struct Entry : Sums {
        NodeId node = none;
    };

    /// Empties it, and makes room for that many nodes.
    void start(Index most) {
        for (Index at = 0; at < count_; ++at) table_[used_[at]] = {};
        count_ = 0;
        // Collisions cost more than a sparse table does, until that outgrows the cache.
        const auto size = std::bit_ceil(
            static_cast<std::uint64_t>(16 + std::max(2 * most, std::min<Index>(8 * most, 8192))));
        if (size > table_.size()) table_.resize(size);
        used_.resize(table_.size());
        shift_ = std::countl_zero(size) + 1;
    }

    /// Calls `add(sums, at)` for the node that `node_at(at)` gives, for each `at` in the range.
    void add_each(Range range, auto node_at, auto add) {
        Entry* const table = table_.data();
        std::uint32_t* used = used_.data() + count_;
        for (Index at = range.first; at < range.last; ++at) {
            const NodeId node = node_at(at);
            Entry& entry = table[*used = place_of(node)];
            used += entry.node == none;  // Without a branch, which would be mispredicted.
            entry.node = node;
            add(entry, at);
        }
        count_ = used - used_.data();
    }

    /// Zeros if it was not reached.
    const Entry& operator[](NodeId node) const { return table_[place_of(node)]; }
    void for_each(auto visit) const {
        for (Index at = 0; at < count_; ++at) visit(table_[used_[at]]);
    }

    /// Offers those that are open to the source by their `score`, which this spoils for the others.
    void offer_open(const Network& network, Index row, float Sums::*score, Shortlist& best) {
        table_[place_of(network.shard.nodes[row])].*score = 0;
        for (const NodeId neighbour : network.edges.columns_of(row))
            table_[place_of(neighbour)].*score = 0;
        for_each([&](const Entry& entry) {
            if (entry.*score > 0 && network.kinds.may_link(network.shard.nodes[row], entry.node))
                best.offer(entry.node, entry.*score);
        });
    }

private:
    // The node's own, or else the empty one that it would get.
    std::uint32_t place_of(NodeId node) const {
        constexpr std::uint64_t golden = 0x9E3779B97F4A7C15;
        std::uint64_t place = node * golden >> shift_;
        const auto is_taken = [&] {
            return std::min<std::uint32_t>(table_[place].node ^ node, ~table_[place].node) != 0;
        };
        while (is_taken()) [[unlikely]]
            place = (place + 1) & (~std::uint64_t{0} >> shift_);
        return static_cast<std::uint32_t>(place);
    }

    std::vector<Entry> table_;
    std::vector<std::uint32_t> used_;
    Index count_ = 0;
    Index shift_ = 0;
};

struct Weight {
    float value = 0;
};

}  // namespace ucmf::links
