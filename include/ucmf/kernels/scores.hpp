#pragma once

#include "ucmf/core/matrix.hpp"

namespace ucmf::kernels {

struct RowPair {
    std::int32_t first;
    std::int32_t second;
};

/// scores[p] = vectors[pairs[p].first] · vectors[pairs[p].second]
void dot_pairs(ConstView vectors, std::span<const RowPair> pairs, float* scores);

/// Adds the gradient of Σ slopes[p] · scores[p].
void dot_pairs_backward(ConstView vectors, std::span<const RowPair> pairs, const float* slopes,
                        View gradient);

/// Replaces each score by the derivative of Σ weights[row] · log(1 + exp(scale · score)).
/// Returns that sum if `measure`, else 0. The sum is NaN if a score is.
double softplus_slopes(View scores, const float* weights, float scale, bool measure);

void softmax(View rows);

/// Replaces each row by the softmax of sharpness · log(max(share, least)) + offsets, which are
/// padded.
void temper_shares(float sharpness, const float* offsets, float least, View shares);

}  // namespace ucmf::kernels
