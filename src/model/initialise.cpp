#include "ucmf/model/initialise.hpp"

namespace ucmf {

void fill_uniform(std::span<float> row, float limit, const Random& random, Index row_id) {
    using Draws = std::array<std::int16_t, 8>;
    const float step = limit / 32768;
    for (std::size_t first = 0; first < row.size(); first += std::tuple_size_v<Draws>) {
        const auto draws = std::bit_cast<Draws>(random.words(row_id, first));
        for (std::size_t at = 0; at < std::min(draws.size(), row.size() - first); ++at)
            row[first + at] = (static_cast<float>(draws[at]) + 0.5F) * step;
    }
}

float glorot_limit(Index inputs, Index outputs) {
    return std::sqrt(6 / static_cast<float>(inputs + outputs));
}

Matrix glorot_with_bias(Index inputs, Index outputs, float bias, const Random& random) {
    Matrix weights(inputs + 1, outputs);
    const float limit = glorot_limit(inputs, outputs);
    for (Index row = 0; row < inputs; ++row) fill_uniform(weights.row(row), limit, random, row);
    std::ranges::fill(weights.row(inputs), bias);
    return weights;
}

}  // namespace ucmf
