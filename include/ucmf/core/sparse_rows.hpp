#pragma once

#include "ucmf/core/lists.hpp"

namespace ucmf {

/// What kind of entry it is. See graph/relations.hpp.
using EdgeTag = std::uint16_t;

/// A matrix in compressed sparse row form.
struct SparseRows {
    std::vector<Index> offsets{0};
    std::vector<std::int32_t> columns;
    std::vector<float> values;  ///< One for each entry, or none where the pattern is all there is.
    std::vector<EdgeTag> tags;  ///< Likewise.

    /// `count` rows without entries.
    static SparseRows empty(Index count) { return {std::vector<Index>(count + 1, 0), {}, {}}; }

    Index rows() const { return std::ssize(offsets) - 1; }
    Index entries() const { return offsets.back(); }
    /// Of the entries.
    Index bytes() const {
        return 4 * (std::ssize(columns) + std::ssize(values)) + 2 * std::ssize(tags);
    }
    Index length(Index row) const { return offsets[row + 1] - offsets[row]; }
    std::vector<Index> lengths() const {
        return tabulate(rows(), [&](Index row) { return length(row); });
    }

    std::span<const std::int32_t> columns_of(Index row) const {
        return std::span(columns).subspan(offsets[row], length(row));
    }
    std::span<const float> values_of(Index row) const {
        return std::span(values).subspan(offsets[row], length(row));
    }

    /// Makes a row of the entries added since the last one.
    void end_row() { offsets.push_back(std::ssize(columns)); }

    /// A copy with those entries for which `keep(row, column)` holds.
    SparseRows filtered(auto keep) const {
        SparseRows kept;
        for (Index row = 0; row < rows(); ++row) {
            for (Index at = offsets[row]; at < offsets[row + 1]; ++at) {
                if (!keep(row, columns[at])) continue;
                kept.columns.push_back(columns[at]);
                if (!values.empty()) kept.values.push_back(values[at]);
                if (!tags.empty()) kept.tags.push_back(tags[at]);
            }
            kept.end_row();
        }
        return kept;
    }
};

}  // namespace ucmf
