#include "ucmf/train/smoothing.hpp"

#include <cmath>
#include <numeric>

#include "ucmf/kernels/rows.hpp"

namespace ucmf {
namespace {

constexpr int smoothing_steps = 10;

Matrix column_of_ones(Index rows) {
    Matrix ones(rows, 1);
    for (Index row = 0; row < rows; ++row) *ones[row] = 1;
    return ones;
}

}  // namespace

Smoother::Smoother(const Communicator& comm, const Shard& shard)
    : propagator_(comm, shard), multi_label_(shard.info.multi_label) {}

void Smoother::smooth(ConstView probabilities, double strength, Matrix& smoothed) {
    const auto spread = [&](ConstView start, Matrix& result) {
        result.assign(start);
        for (int step = 0; step < smoothing_steps; ++step) {
            propagator_.apply(result, result);
            kernels::blend(start, static_cast<float>(1 - strength), static_cast<float>(strength),
                           result);
        }
    };
    spread(probabilities, smoothed);
    Matrix ones;
    if (multi_label_) spread(column_of_ones(smoothed.rows()), ones);
    normalise(smoothed, ones);
}

// Unrolled, the outcome is a weighted sum of the powers Âᵏ · P₀, which all strengths share.
std::vector<Matrix> Smoother::preview(ConstView probabilities, std::span<const double> strengths,
                                      std::span<const NodeId> rows) {
    const auto spread = [&](ConstView start) {
        std::vector<Matrix> sums(strengths.size());
        for (Matrix& sum : sums) sum = Matrix(std::ssize(rows), start.columns);
        Matrix power(start.rows, start.columns);
        Matrix chosen(std::ssize(rows), start.columns);
        for (int step = 0; step <= smoothing_steps; ++step) {
            if (step > 0) propagator_.apply(step == 1 ? start : power, power);
            kernels::gather_rows(step == 0 ? start : power, rows, chosen);
            for (std::size_t at = 0; at < sums.size(); ++at) {
                const double weight = std::pow(strengths[at], step) *
                                      (step < smoothing_steps ? 1 - strengths[at] : 1);
                kernels::blend(chosen, static_cast<float>(weight), 1, sums[at]);
            }
        }
        return sums;
    };
    std::vector<Matrix> smoothed = spread(probabilities);
    const std::vector<Matrix> ones = multi_label_ ? spread(column_of_ones(probabilities.rows))
                                                  : std::vector<Matrix>(strengths.size());
    for (std::size_t at = 0; at < smoothed.size(); ++at) normalise(smoothed[at], ones[at]);
    return smoothed;
}

void Smoother::normalise(View smoothed, ConstView spread_ones) {
    gathered_.resize(smoothed.rows);
    for (Index row = 0; row < smoothed.rows; ++row)
        gathered_[row] =
            1 / (multi_label_ ? *spread_ones[row]
                              : std::reduce(smoothed[row], smoothed[row] + smoothed.columns));
    kernels::scale_rows(smoothed, gathered_.data(), smoothed);
}

}  // namespace ucmf
