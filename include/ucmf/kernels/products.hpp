#pragma once

#include "ucmf/core/packed_rows.hpp"

namespace ucmf::kernels {

enum class Store { replace, add };

/// c = a · b
void multiply(ConstView a, ConstView b, View c, Store store = Store::replace);

/// c = aᵀ · b
void multiply_transposed(ConstView a, ConstView b, View c, Store store = Store::replace);
/// The same with those columns of a, from `first`, for which c has rows.
void multiply_transposed(ConstView a, Index first, ConstView b, View c);

struct Entry {
    std::int32_t column;
    float value;
};

/// c = a · b, where row r of a is `entries[offsets[r] ... offsets[r + 1])`.
void multiply_sparse(const Index* offsets, const Entry* entries, ConstView b, View c);

/// The same for separate arrays. Without `values`, every entry is 1.
void multiply_sparse(const Index* offsets, const std::int32_t* columns, const float* values,
                     ConstPackedView b, View c);
inline void multiply_sparse(const Index* offsets, const std::int32_t* columns, const float* values,
                            ConstView b, View c) {
    multiply_sparse(offsets, columns, values, ConstPackedView{b, b.columns}, c);
}

}  // namespace ucmf::kernels
