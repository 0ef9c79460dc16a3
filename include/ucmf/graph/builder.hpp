// Sparse matrices with the invariants of graph.hpp, from entries in any order.
#pragma once

#include "ucmf/core/sparse_rows.hpp"

namespace ucmf {

/// Labels that are numbers, with an empty row for each NaN.
SparseRows known_numbers(std::span<const float> numbers);

/// Entry i goes to row `rows[i]`. Each row keeps the order of its entries.
SparseRows group_by_row(Index row_count, std::span<const std::int32_t> rows,
                        std::span<const std::int32_t> columns, std::span<const float> values);

SparseRows transposed(const SparseRows& matrix, Index columns);

/// Sorts each row of a matrix with values, adds up repeated columns, and removes zeros.
void sort_and_merge(SparseRows& matrix);

}  // namespace ucmf
