#pragma once

#include "ucmf/core/matrix.hpp"
#include "ucmf/core/random.hpp"

namespace ucmf {

/// Uniform in (-limit, limit), as a function of `row_id`.
void fill_uniform(std::span<float> row, float limit, const Random& random, Index row_id);

float glorot_limit(Index inputs, Index outputs);

/// Glorot's uniform weights for a layer, with one more row for its bias.
Matrix glorot_with_bias(Index inputs, Index outputs, float bias, const Random& random);

}  // namespace ucmf
