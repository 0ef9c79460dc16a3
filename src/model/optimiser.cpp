#include "ucmf/model/optimiser.hpp"

namespace ucmf {
namespace {

constexpr float epsilon = 1e-8F;
constexpr double least_share_of_rate = 0.01;

}  // namespace

Optimiser::Optimiser(Method method, ConstView weights, double rate, double l2)
    : method_(method),
      rate_(rate),
      rule_{static_cast<float>(rate), epsilon, static_cast<float>(l2)},
      squares_(weights.rows, method == Method::adam ? weights.columns : 1) {
    if (method == Method::adam) means_ = Matrix(weights.rows, weights.columns);
}

void Optimiser::start_step(Index step) {
    if (method_ != Method::adam) return;
    const auto count = static_cast<double>(step + 1);
    const double root_correction = std::sqrt(1 - std::pow(kernels::adam_square_decay, count));
    const double mean_correction = 1 - std::pow(kernels::adam_mean_decay, count);
    const double share =
        annealing_ == 0 ? 1
                        : std::max(least_share_of_rate,
                                   1 - static_cast<double>(step) / static_cast<double>(annealing_));
    rule_.rate = static_cast<float>(share * rate_ * root_correction / mean_correction);
    rule_.epsilon = static_cast<float>(epsilon * root_correction);
}

void Optimiser::update(View weights, std::span<const std::int32_t> rows, ConstView gradient) {
    if (method_ == Method::adam)
        return kernels::adam(rule_, gradient, rows, weights, means_, squares_);
    kernels::row_adagrad(rule_, gradient, rows, weights, squares_);
}

void Optimiser::update_range(View weights, Range rows, ConstView gradient) {
    range_.resize(rows.size());
    std::iota(range_.begin(), range_.end(), rows.first);
    update(weights, range_, gradient.slice(rows));
}

}  // namespace ucmf
