#pragma once

#include "ucmf/graph/shard.hpp"
#include "ucmf/kernels/products.hpp"
#include "ucmf/model/dropout.hpp"

namespace ucmf {

/// The features X of one step's nodes, for the products X · W and Xᵀ · G.
/// X has one more column than the graph has features: it is 1 with a bias, else 0.
class FeatureBatch {
public:
    FeatureBatch(const Shard& shard, bool with_bias);

    void gather(std::span<const NodeId> rows, const Dropout& dropout);
    void multiply(ConstView weights, View out) const;

    /// Sets the bit of each column that has an entry, and leaves the other bits.
    void mark_columns(std::span<std::uint64_t> bits);
    /// After `mark_columns`. `columns` is rising and includes all those marked.
    void index_columns(std::span<const std::int32_t> columns);
    /// The rows of Xᵀ · upstream for `piece` of the indexed columns. Take the pieces in order.
    void multiply_transposed(Range piece, ConstView upstream, View out);

private:
    void spread_to_dense();

    const Shard& shard_;
    bool with_bias_;
    std::vector<std::uint8_t> noise_;
    std::vector<Index> offsets_;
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
