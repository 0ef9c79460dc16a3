// What every module starts from: the common parts of the standard library, which other files do
// not include again, and the types of counts.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <deque>
#include <functional>
#include <limits>
#include <map>
#include <memory>
#include <numeric>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <variant>
#include <vector>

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

/// Which of some consecutive blocks has `at`. `firsts` has the start of each, and then the end.
int block_holding(const auto& firsts, Index at) {
    int block = 0;  // A binary search without branches, which would be mispredicted.
    for (auto span = static_cast<int>(firsts.size()) - 1; span > 1; span -= span / 2)
        block += firsts[block + span / 2] <= at ? span / 2 : 0;
    return block;
}

}  // namespace ucmf
