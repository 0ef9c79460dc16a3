#pragma once

#include "ucmf/kernels/products.hpp"

namespace ucmf {

/// One step's sparse input X, for the products X · W and Xᵀ · G.
class SparseBatch {
public:
    explicit SparseBatch(Index columns) : column_counts_(columns) {}

    /// Returns where the entries go. End each row in turn, and then finish.
    kernels::Entry* start(Index rows, Index most_entries);
    void end_row(Index row, const kernels::Entry* end) {
        offsets_[row + 1] = end - entries_.data();
    }
    void finish();

    Index rows() const { return std::ssize(offsets_) - 1; }
    Index columns() const { return std::ssize(column_counts_); }
    std::span<const kernels::Entry> row(Index at) const {
        return std::span(entries_).subspan(offsets_[at], offsets_[at + 1] - offsets_[at]);
    }

    void multiply(ConstView weights, View out) const;

    /// Sets the bit of each column that has an entry, and leaves the other bits.
    void mark_columns(std::span<std::uint64_t> bits);
    /// After `mark_columns`. `columns` is rising and includes all those marked.
    void index_columns(std::span<const std::int32_t> columns);
    /// The rows of Xᵀ · upstream for `piece` of the indexed columns. Take the pieces in order.
    void multiply_transposed(Range piece, ConstView upstream, View out);

private:
    std::vector<Index> offsets_{0};
    std::vector<kernels::Entry> entries_;  // Only grows; offsets_ says how many are in use.

    std::vector<std::uint32_t> column_counts_;
    std::span<const std::int32_t> columns_;
    std::vector<Index> column_offsets_;
    std::vector<kernels::Entry> entries_by_column_;

    bool is_dense_ = false;
    Matrix dense_;
    Matrix dense_product_;
};

}  // namespace ucmf
