#pragma once

#include "ucmf/core/matrix.hpp"
#include "ucmf/core/sparse_rows.hpp"

namespace ucmf {

/// A row of features for each node, in one of two forms. A sparse row lists its columns, rising.
/// A dense one has a value for every column, zeros included, at half the bytes for each. In both, a
/// node without features has an empty row.
class Features {
public:
    Features() = default;
    /// Sparse. The rows must have values.
    Features(SparseRows rows) : rows_(std::move(rows)) {}
    /// `rows` has no columns, and each row has `width` values or none.
    static Features dense(SparseRows rows, Index width);

    /// Whether that many values take fewer bytes in the dense form.
    static bool is_smaller_dense(Index nonzeros, Index rows, Index width) {
        return nonzeros > 0 && 2 * nonzeros >= rows * width;
    }

    bool is_dense() const { return !every_column_.empty(); }
    Index rows() const { return rows_.rows(); }
    /// The values that are stored.
    Index entries() const { return rows_.entries(); }
    Index bytes() const { return rows_.bytes(); }
    Index length(Index row) const { return rows_.length(row); }
    std::span<const std::int32_t> columns_of(Index row) const {
        return is_dense() ? std::span(every_column_).first(length(row)) : rows_.columns_of(row);
    }
    std::span<const float> values_of(Index row) const { return rows_.values_of(row); }
    std::span<float> values_of(Index row) {
        return std::span(rows_.values).subspan(rows_.offsets[row], length(row));
    }

    /// Calls `visit(column, value)` for each stored value of a row.
    void for_each_in(Index row, auto visit) const {
        const std::int32_t* column = columns_of(row).data();
        for (const float value : values_of(row)) visit(*column++, value);
    }
    /// The same, and `value` may be changed.
    void change_each_in(Index row, auto change) {
        const std::int32_t* column = columns_of(row).data();
        for (float& value : values_of(row)) change(*column++, value);
    }
    void for_each(auto visit) const {
        for (Index row = 0; row < rows(); ++row) for_each_in(row, visit);
    }
    void change_each(auto change) {
        for (Index row = 0; row < rows(); ++row) change_each_in(row, change);
    }

    /// For the dense form. A node without features gets zeros.
    void copy_dense_rows(Range rows, View out) const;

    /// The arrays, to move or store them. The dense form has no columns.
    SparseRows& arrays() { return rows_; }
    const SparseRows& arrays() const { return rows_; }

    void make_dense(Index width);
    /// Drops the zeros. The result may be changed, as long as its columns still rise.
    SparseRows& make_sparse();

private:
    SparseRows rows_;
    std::vector<std::int32_t> every_column_;
};

}  // namespace ucmf
