// A sparse batch is sorted by column before the backward product, so that each touched row of
// the weights gets its whole gradient in one visit. A full enough batch uses dense products.
#include "ucmf/model/sparse_batch.hpp"

#include "ucmf/kernels/rows.hpp"

namespace ucmf {
namespace {

// From this share of non-zeros on, dense products are faster for all the zeros that they multiply.
constexpr double least_dense_batch = 0.3;
constexpr Index entries_ahead = 16;

void grow_to(std::vector<kernels::Entry>& buffer, Index size) {
    if (std::ssize(buffer) < size) buffer.resize(size + size / 4);
}

}  // namespace

kernels::Entry* SparseBatch::start(Index rows, Index most_entries) {
    offsets_.resize(rows + 1);
    grow_to(entries_, most_entries);
    return entries_.data();
}

void SparseBatch::finish() {
    is_dense_ = static_cast<double>(offsets_.back()) >
                least_dense_batch * static_cast<double>(rows() * columns());
    if (!is_dense_) return;
    dense_.reshape(rows(), columns());
    set_zero(dense_);
    for (Index at = 0; at < rows(); ++at) {
        float* values = dense_[at];
        for (const kernels::Entry& entry : row(at)) values[entry.column] = entry.value;
    }
}

void SparseBatch::multiply(ConstView weights, View out) const {
    if (is_dense_) return kernels::multiply(dense_, weights, out);
    kernels::multiply_sparse(offsets_.data(), entries_.data(), weights, out);
}

void SparseBatch::mark_columns(std::span<std::uint64_t> bits) {
    std::ranges::fill(column_counts_, 0);
    for (const kernels::Entry& entry : std::span(entries_).first(offsets_.back()))
        ++column_counts_[entry.column];
    for (std::size_t first = 0; first < column_counts_.size(); first += 64) {
        std::uint64_t word = 0;
        for (std::size_t at = std::min(first + 64, column_counts_.size()); at > first; --at)
            word = word << 1 | std::uint64_t{column_counts_[at - 1] != 0};
        bits[first / 64] |= word;
    }
}

void SparseBatch::index_columns(std::span<const std::int32_t> columns) {
    columns_ = columns;
    if (is_dense_) return;

    // A counting sort: each count becomes the place of that column's next entry.
    column_offsets_.resize(columns.size() + 1);
    std::uint32_t* next = column_counts_.data();
    for (std::size_t at = 0; at < columns.size(); ++at)
        column_offsets_[at + 1] =
            column_offsets_[at] + std::exchange(next[columns[at]], column_offsets_[at]);
    grow_to(entries_by_column_, offsets_.back());
    kernels::Entry* sorted = entries_by_column_.data();
    const kernels::Entry* entries = entries_.data();
    const Index last = offsets_.back() - 1;
    for (std::int32_t at = 0; at < rows(); ++at) {
        for (Index entry = offsets_[at], end = offsets_[at + 1]; entry < end; ++entry) {
            __builtin_prefetch(sorted + next[entries[std::min(entry + entries_ahead, last)].column],
                               1);
            sorted[next[entries[entry].column]++] = {at, entries[entry].value};
        }
    }
}

void SparseBatch::multiply_transposed(Range piece, ConstView upstream, View out) {
    if (!is_dense_)
        return kernels::multiply_sparse(&column_offsets_[piece.first], entries_by_column_.data(),
                                        upstream, out);
    if (piece.first == 0) {
        dense_product_.reshape(dense_.columns(), upstream.columns);
        kernels::multiply_transposed(dense_, upstream, dense_product_);
    }
    kernels::gather_rows(dense_product_, columns_.subspan(piece.first, piece.size()), out);
}

}  // namespace ucmf
