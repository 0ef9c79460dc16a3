#include "ucmf/graph/edge_weights.hpp"

#include "ucmf/core/random.hpp"

namespace ucmf {
namespace {

// Collective. The weight that 95% of the edges do not exceed, from a hashed sample.
float high_ordinary_weight(const Communicator& comm, const Graph& block) {
    constexpr Index sample_size = 20'000;
    const Random random(0, Purpose::weight_sample);
    const SparseRows& edges = block.adjacency;
    const Index stride = divide_up(block.info.nodes, sample_size);
    std::vector<float> sample;
    // One edge of a node at most, so that a hub's edges cannot fill the sample.
    for (Index row = 0; row < edges.rows(); ++row) {
        const Random::Words draw = random.words(block.first + row);
        if (edges.length(row) > 0 && to_below(draw[0], stride) == 0)
            sample.push_back(edges.values_of(row)[to_below(draw[1], edges.length(row))]);
    }
    sample = comm.join<float>(sample);
    if (sample.empty()) return 0;
    const auto place = sample.begin() + (std::ssize(sample) - 1) * 95 / 100;
    std::ranges::nth_element(sample, place);
    return *place;
}

}  // namespace

HeavyEdges find_heavy_edges(const Communicator& comm, const Graph& block) {
    // With the cap, the heavy edges add at most this much to the weight that the others have.
    constexpr double tolerated_excess = 0.25;
    if (!block.info.weighted) return {};
    const double ordinary = high_ordinary_weight(comm, block);
    if (ordinary == 0) return {};
    // Band b has the weights above ordinary · 2^(b-1), up to ordinary · 2^b; band 0 has all others.
    constexpr int bands = 280;
    std::vector<double> counts(bands);
    std::vector<double> sums(bands);
    for (const float weight : block.adjacency.values) {
        const int band =
            weight <= ordinary ? 0 : static_cast<int>(std::ceil(std::log2(weight / ordinary)));
        ++counts[band];
        sums[band] += weight;
    }
    comm.reduce_each<double>(counts);
    comm.reduce_each<double>(sums);
    const auto above = [](const std::vector<double>& values, int band) {
        return std::accumulate(values.begin() + band + 1, values.end(), 0.0);
    };
    const auto capped_at = [&](int band) {
        return std::accumulate(sums.begin(), sums.begin() + band + 1, 0.0) +
               above(counts, band) * std::ldexp(ordinary, band);
    };
    const double total = above(sums, -1);
    if (total <= 2 * capped_at(0)) return {};
    int band = 0;
    while (capped_at(band + 1) <= (1 + tolerated_excess) * capped_at(0)) ++band;
    return {static_cast<Index>(above(counts, band)) / 2, above(sums, band) / total,
            static_cast<float>(std::ldexp(ordinary, band))};
}

void cap_weights(const HeavyEdges& heavy, Graph& block) {
    if (heavy.count == 0) return;
    for (float& weight : block.adjacency.values) weight = std::min(weight, heavy.cap);
}

void bring_weights_into_range(const Communicator& comm, Graph& block) {
    constexpr int largest_exponent = 40;
    constexpr int widest_span = 80;  // An edge so much lighter than the heaviest is never drawn.
    if (!block.info.weighted) return;
    std::vector<float>& weights = block.adjacency.values;
    const double heaviest =
        comm.reduce<double>(weights.empty() ? 0 : std::ranges::max(weights), Reduce::max);
    if (heaviest == 0) return;
    // An even power of two changes no bit of a ratio, nor of a ratio of square roots.
    const int exponent = std::ilogb(heaviest);
    const int shift = std::abs(exponent) > largest_exponent ? -(exponent / 2 * 2) : 0;
    const auto lightest = static_cast<float>(std::ldexp(heaviest, shift - widest_span));
    for (float& weight : weights) weight = std::max(std::ldexp(weight, shift), lightest);
}

}  // namespace ucmf
