// Optimiser updates. Row i of `gradient` is for row `rows[i]` of the weights and of their state;
// other rows are left alone.
#pragma once

#include "ucmf/core/matrix.hpp"

namespace ucmf::kernels {

constexpr float adam_mean_decay = 0.9F;
constexpr float adam_square_decay = 0.999F;

struct UpdateRule {
    float rate;
    float epsilon;  ///< Added to the root of the squares.
    float l2;       ///< This multiple of the weights is added to the gradient.
};

/// Adam, with its bias correction folded into `rule`.
void adam(UpdateRule rule, ConstView gradient, std::span<const std::int32_t> rows, View weights,
          View means, View squares);

/// Adagrad with one sum of squares for a whole row, in column 0 of `squares`. It has no L2.
void row_adagrad(UpdateRule rule, ConstView gradient, std::span<const std::int32_t> rows,
                 View weights, View squares);
/// The same from the gradient for the rows as they were unitised by `inverse_norms`, which saves
/// a pass over two matrices. It uses `gradient` up.
void row_adagrad_of_unit_rows(UpdateRule rule, View gradient, const float* inverse_norms,
                              std::span<const std::int32_t> rows, View weights, View squares);

}  // namespace ucmf::kernels
