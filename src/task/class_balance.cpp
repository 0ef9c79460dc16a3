#include "ucmf/task/class_balance.hpp"

namespace ucmf {
namespace {

constexpr double rare_part_of_even_share = 0.2;

double even_count(const std::vector<Index>& counts) {
    const auto present = std::ranges::count_if(counts, [](Index count) { return count > 0; });
    return std::accumulate(counts.begin(), counts.end(), 0.0) /
           static_cast<double>(std::max<Index>(1, present));
}

}  // namespace

bool is_rare(const Split& split, Index label) {
    const auto count = static_cast<double>(split.known_by_class[label]);
    return count > 0 && count < rare_part_of_even_share * even_count(split.known_by_class);
}

// `automatic` lets a rare class weigh as much as one that is just not rare.
std::vector<float> class_weights(ClassWeights rule, const Split& split) {
    const std::vector<Index>& counts = split.training_by_class;
    std::vector<float> weights(counts.size(), 1);
    if (rule == ClassWeights::none) return weights;
    const double even = even_count(counts);
    double labels = 0;
    double weighted = 0;
    for (std::size_t label = 0; label < counts.size(); ++label) {
        if (counts[label] == 0) continue;
        const auto count = static_cast<double>(counts[label]);
        const double wanted =
            rule == ClassWeights::balanced ? even : std::max(count, rare_part_of_even_share * even);
        weights[label] = static_cast<float>(wanted / count);
        labels += count;
        weighted += wanted;
    }
    if (weighted > 0)
        for (float& weight : weights) weight *= static_cast<float>(labels / weighted);
    return weights;
}

Index positive_class(const Split& split) {
    return split.named_positive.value_or(split.known_by_class[0] < split.known_by_class[1] ? 0 : 1);
}

}  // namespace ucmf
