#include "ucmf/analysis/statistics.hpp"

#include <boost/math/distributions/students_t.hpp>

namespace ucmf {

// Welford's update, under which equal values give their own mean and a deviation of exactly 0.
Summary summarise(std::span<const double> values) {
    Summary summary;
    double squares = 0;
    for (const double value : values) {
        const double step = value - summary.mean;
        summary.mean += step / ++summary.count;
        squares += step * (value - summary.mean);
    }
    if (summary.count > 1) summary.deviation = std::sqrt(squares / (summary.count - 1));
    return summary;
}

std::optional<double> welch_p_value(const Summary& first, const Summary& second) {
    if (first.count < 2 || second.count < 2) return {};
    const auto variance_of_mean = [](const Summary& sample) {
        return sample.deviation * sample.deviation / sample.count;
    };
    const double variance = variance_of_mean(first) + variance_of_mean(second);
    const double gap = std::abs(first.mean - second.mean);
    if (!std::isfinite(variance + gap)) return {};
    if (variance == 0) return gap == 0 ? 1 : 0;

    const double share = variance_of_mean(first) / variance;
    const double freedom =  // The Welch-Satterthwaite equation.
        1 / (share * share / (first.count - 1) + (1 - share) * (1 - share) / (second.count - 1));
    return 2 * cdf(complement(boost::math::students_t(freedom), gap / std::sqrt(variance)));
}

}  // namespace ucmf
