// Kernels that treat each row of a matrix on its own.
#pragma once

#include "ucmf/core/matrix.hpp"

namespace ucmf::kernels {

enum class Activation { linear, relu, leaky_relu, tanh };

constexpr float leaky_slope = 0.2F;

/// What turns a layer's sums into its output: the activation, then scaling to length 1.
struct Finish {
    Activation activation = Activation::linear;
    bool unitise = false;
};

/// Finishes `rows` in place. If it unitises, `inverse_norms` gets one value a row; that of a zero
/// row is 0, so that the row stays zero and passes no gradient.
void finish_rows(Finish finish, View rows, float* inverse_norms);

/// `gather_rows` and `finish_rows` in one pass.
void look_up_rows(Finish finish, ConstView table, std::span<const std::int32_t> rows, View out,
                  float* inverse_norms);
/// Turns the gradient for `finished` rows into that for their sums, in place.
void finish_rows_backward(Finish finish, ConstView finished, const float* inverse_norms,
                          View gradient);

/// out[i] = table[rows[i]]
void gather_rows(ConstView table, std::span<const std::int32_t> rows, View out);

/// out = inᵀ
void transpose(ConstView in, Matrix& out);
/// table[rows[i]] += addends[i], in order.
void add_to_rows(ConstView addends, std::span<const std::int32_t> rows, View table);

/// out[i] = factors[i] · in[i]
void scale_rows(ConstView in, const float* factors, View out);

/// out = in_share · in + out_share · out
void blend(ConstView in, float in_share, float out_share, View out);

/// Zeroes each value whose byte of `noise` is below `threshold` and scales the others. `noise`
/// has the shape of the matrix, padding included.
void drop_values(const std::uint8_t* noise, int threshold, float scale, View values);

}  // namespace ucmf::kernels
