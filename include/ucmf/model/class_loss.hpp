#pragma once

#include "ucmf/core/matrix.hpp"

namespace ucmf {

/// Softmax in place, or a sigmoid for each class if a node can have several.
void to_probabilities(View logits, bool multi_label);

/// Returns Σ weights[row] · cross-entropy(targets[row], logits[row]), and replaces the logits by
/// its gradient. Targets are probabilities.
double cross_entropy(View logits, ConstView targets, std::span<const float> weights,
                     bool multi_label);

/// 1 for each of `classes`, 0 for the others.
void set_targets(std::span<float> row, std::span<const std::int32_t> classes);

}  // namespace ucmf
