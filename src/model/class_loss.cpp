#include "ucmf/model/class_loss.hpp"

#include <algorithm>
#include <cmath>

namespace ucmf {

void to_probabilities(View logits, bool multi_label) {
    for (Index index = 0; index < logits.rows; ++index) {
        const std::span<float> row = logits.row(index);
        if (multi_label) {
            for (float& value : row) value = 1 / (1 + std::exp(-value));
            continue;
        }
        const float largest = std::ranges::max(row);
        float sum = 0;
        for (float& value : row) {
            value = std::exp(value - largest);
            sum += value;
        }
        const float inverse = 1 / sum;
        for (float& value : row) value *= inverse;
    }
}

double cross_entropy(View logits, ConstView targets, std::span<const float> weights,
                     bool multi_label) {
    constexpr float least_probability = 1e-30F;
    const auto surprise = [](float target, float probability) {
        return target == 0 ? 0 : -target * std::log(probability + least_probability);
    };
    to_probabilities(logits, multi_label);
    double loss = 0;
    for (Index row = 0; row < logits.rows; ++row) {
        for (Index column = 0; column < logits.columns; ++column) {
            float& probability = logits[row][column];
            const float target = targets[row][column];
            loss += weights[row] * surprise(target, probability);
            if (multi_label) loss += weights[row] * surprise(1 - target, 1 - probability);
            probability = weights[row] * (probability - target);
        }
    }
    return loss;
}

void set_targets(std::span<float> row, std::span<const std::int32_t> classes) {
    std::ranges::fill(row, 0.0F);
    for (const std::int32_t label : classes) row[label] = 1;
}

}  // namespace ucmf
