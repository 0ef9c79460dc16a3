// Counter-based random numbers. A draw is a pure function of the seed, its purpose and two
// counters (a node and a step, say), so any rank can make it, in any order, and get the same bits.
#pragma once

#include "ucmf/core/types.hpp"

namespace ucmf {

/// Keeps the draws for different jobs independent. Results depend on these values: only append.
enum class Purpose : std::uint64_t {
    generator,
    partition,
    split,
    encoder_weights,
    head_weights,
    edge_order,
    walk,
    negatives,
    structure_dropout,
    label_dropout,
    head_dropout,
    label_batch,
    validation_sample,
    neighbour_sample,
    clustering,
    layer_sample,
    unlabelled_batch,
    view_sample,
    context_basis,
    label_fold,
    context_dropout,
    held_out_edges,
    non_edges,
    borrowed_validation,
    weight_sample,
    feature_sample,
    path_survey,
    links,
    nearest_cells,
};

/// Maps random bits to [0, 1).
inline double to_unit(std::uint64_t bits) {
    return static_cast<double>(bits >> 11) * 0x1p-53;
}

/// Maps random bits to [0, bound).
inline Index to_below(std::uint64_t bits, Index bound) {
    return static_cast<Index>((static_cast<__uint128_t>(bits) * bound) >> 64);
}

/// One counter for a pair of nodes.
inline std::uint64_t pair_counter(NodeId first, NodeId second) {
    return static_cast<std::uint64_t>(first) << 32 | static_cast<std::uint32_t>(second);
}

class Random {
public:
    using Words = std::array<std::uint64_t, 2>;

    Random(std::uint64_t seed, Purpose purpose)
        : key_(Random(seed).bits(static_cast<std::uint64_t>(purpose))) {}

    /// An independent stream for each value of `counter`.
    Random fork(std::uint64_t counter) const { return Random(bits(counter, ~std::uint64_t{0})); }

    /// Philox2x64 (Salmon et al., 2011), with seven rounds instead of the usual ten: a draw is made
    /// for every sampled edge. It is written out here because conda-forge lacks Random123.
    Words words(std::uint64_t first, std::uint64_t second = 0) const {
        constexpr std::uint64_t multiplier = 0xD2B74407B1CE6E93;
        constexpr std::uint64_t key_step = 0x9E3779B97F4A7C15;
#pragma GCC unroll 7
        for (int round = 0; round < 7; ++round) {
            const __uint128_t product = static_cast<__uint128_t>(first) * multiplier;
            first = static_cast<std::uint64_t>(product >> 64) ^ (key_ + round * key_step) ^ second;
            second = static_cast<std::uint64_t>(product);
        }
        return {first, second};
    }
    std::uint64_t bits(std::uint64_t first, std::uint64_t second = 0) const {
        return words(first, second)[0];
    }
    double unit(std::uint64_t first, std::uint64_t second = 0) const {
        return to_unit(bits(first, second));
    }
    Index below(Index bound, std::uint64_t first, std::uint64_t second = 0) const {
        return to_below(bits(first, second), bound);
    }

    void shuffle(std::span<NodeId> nodes) const {
        for (Index last = std::ssize(nodes) - 1; last > 0; --last)
            std::swap(nodes[last], nodes[below(last + 1, last)]);
    }

private:
    explicit Random(std::uint64_t key) : key_(key) {}
    std::uint64_t key_;
};

}  // namespace ucmf
