#include "ucmf/task/target_scale.hpp"

namespace ucmf {
namespace {

std::vector<double> training_numbers(const Shard& shard, const Split& split) {
    return mapped(split.rows_with(Role::train),
                  [&](NodeId row) { return double{shard.number(row)}; });
}

// Collective. 0 if there are none.
double mean_of(const Communicator& comm, const std::vector<double>& numbers, auto part) {
    return comm.sum(summed<double>(numbers, part)) /
           std::max<double>(1, comm.sum(std::ssize(numbers)));
}

}  // namespace

double TargetScale::restored(double value) const {
    double number = mean + deviation * value;
    if (knee > 0) number = knee * std::sinh(std::clamp(number, bent(least) - 1, bent(most) + 1));
    return least >= 0 ? std::max(0.0, number) : most <= 0 ? std::min(0.0, number) : number;
}

TargetScale TargetScale::fit(const Communicator& comm, const Shard& shard, const Split& split,
                             NumberScale kind) {
    TargetScale scale;
    if (!shard.info.has_numbers()) return scale;
    const std::vector<double> numbers = training_numbers(shard, split);
    scale.least = comm.reduce(numbers.empty() ? HUGE_VAL : std::ranges::min(numbers), Reduce::min);
    scale.most = comm.reduce(numbers.empty() ? -HUGE_VAL : std::ranges::max(numbers), Reduce::max);
    if (kind == NumberScale::log) {
        const std::vector<double> others =
            filtered(numbers, [](double number) { return number != 0; });
        scale.knee = std::exp(mean_of(comm, others,
                                      [](double number) { return std::log(std::abs(number)); })) /
                     4;
    }
    scale.mean = mean_of(comm, numbers, [&](double number) { return scale.bent(number); });
    const double variance = mean_of(
        comm, numbers, [&](double number) { return std::pow(scale.bent(number) - scale.mean, 2); });
    if (scale.least < scale.most) scale.deviation = std::sqrt(variance);
    return scale;
}

double skewness_of_targets(const Communicator& comm, const Shard& shard, const Split& split) {
    const TargetScale scale = TargetScale::fit(comm, shard, split, NumberScale::linear);
    return mean_of(comm, training_numbers(shard, split),
                   [&](double number) { return std::pow(scale.standardised(number), 3); });
}

}  // namespace ucmf
