#pragma once

#include "ucmf/core/types.hpp"

namespace ucmf::multilevel {

/// Sums the strengths of one node's edges by where they lead. It is a hash table of the node's own
/// size, since an array over all clusters would grow with the graph and miss the cache.
class Tally {
public:
    struct Entry {
        NodeId key;
        std::int32_t strength;
    };

    /// Forgets everything, and makes room for that many distinct keys.
    void start(Index most_keys) {
        const std::uint64_t size = std::bit_ceil(4 * static_cast<std::uint64_t>(most_keys) + 2);
        shift_ = 64 - std::countr_zero(size);
        places_.assign(size, vacant);
        entries_.clear();
    }
    void add(NodeId key, std::int32_t strength) {
        std::int32_t& place = places_[slot_of(key)];
        if (place == vacant) {
            place = static_cast<std::int32_t>(entries_.size());
            entries_.push_back({key, strength});
        } else {
            entries_[place].strength += strength;
        }
    }
    std::int32_t operator[](NodeId key) const {
        const std::int32_t place = places_[slot_of(key)];
        return place == vacant ? 0 : entries_[place].strength;
    }
    /// In the order of their first `add`.
    std::span<const Entry> entries() const { return entries_; }

private:
    static constexpr std::int32_t vacant = -1;

    std::size_t slot_of(NodeId key) const {
        constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;
        std::size_t slot = static_cast<std::uint64_t>(key) * golden_ratio >> shift_;
        while (places_[slot] != vacant && entries_[places_[slot]].key != key)
            slot = (slot + 1) & (places_.size() - 1);
        return slot;
    }

    std::vector<std::int32_t> places_;
    std::vector<Entry> entries_;
    int shift_ = 0;
};

}  // namespace ucmf::multilevel
