#pragma once

#include <span>
#include <vector>

#include "ucmf/core/types.hpp"

namespace ucmf {

/// A matrix in compressed sparse row form.
struct SparseRows {
    std::vector<Index> offsets{0};
    std::vector<std::int32_t> columns;
    std::vector<float> values;  ///< One for each entry, or none where the pattern is all there is.

    /// `count` rows without entries.
    static SparseRows empty(Index count) { return {std::vector<Index>(count + 1, 0), {}, {}}; }

    Index rows() const { return std::ssize(offsets) - 1; }
    Index entries() const { return offsets.back(); }
    Index length(Index row) const { return offsets[row + 1] - offsets[row]; }

    std::span<const std::int32_t> columns_of(Index row) const {
        return std::span(columns).subspan(offsets[row], length(row));
    }
    std::span<const float> values_of(Index row) const {
        return std::span(values).subspan(offsets[row], length(row));
    }

    /// Makes a row of the entries added since the last one.
    void end_row() { offsets.push_back(std::ssize(columns)); }
};

}  // namespace ucmf
