#pragma once

#include "ucmf/core/packed_rows.hpp"

namespace ucmf::kernels {

/// Stores the columns `from` of each row, which may include padding, from the column `to` on.
/// A value that is too large for a half becomes the largest one.
void pack_rows(ConstView in, Range from, PackedView out, Index to = 0);

void unpack_rows(ConstPackedView in, View out);

/// out[i][j] = factors[j] · table[rows[i]][j]
void gather_scaled_rows(ConstPackedView table, std::span<const std::int32_t> rows,
                        const float* factors, View out);

}  // namespace ucmf::kernels
