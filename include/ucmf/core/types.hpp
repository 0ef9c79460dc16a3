#pragma once

#include <cstdint>

namespace ucmf {

/// Counts and offsets. Signed, and wide enough for billions of edges.
using Index = std::int64_t;

/// A node's position in the input's order, or a row among a rank's own nodes.
using NodeId = std::int32_t;

constexpr Index divide_up(Index count, Index divisor) {
    return (count + divisor - 1) / divisor;
}

/// The half-open range [first, last).
struct Range {
    Index first = 0;
    Index last = 0;

    Index size() const { return last - first; }
    bool has(Index at) const {
        return static_cast<std::uint64_t>(at - first) < static_cast<std::uint64_t>(size());
    }

    /// One of `shares` consecutive, nearly equal pieces.
    Range share(Index which, Index shares) const {
        return {first + size() * which / shares, first + size() * (which + 1) / shares};
    }
};

}  // namespace ucmf
