#include "ucmf/train/smoothing.hpp"

#include <numeric>

#include "ucmf/kernels/rows.hpp"

namespace ucmf {
namespace {

constexpr int smoothing_steps = 10;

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

    // Â's rows do not sum to 1, so each node is divided by the weight that it gathered.
    gathered_.resize(smoothed.rows());
    if (multi_label_) {
        Matrix ones(smoothed.rows(), 1);
        for (Index row = 0; row < ones.rows(); ++row) *ones[row] = 1;
        Matrix weights;
        spread(ones, weights);
        for (Index row = 0; row < ones.rows(); ++row) gathered_[row] = *weights[row];
    } else {
        for (Index row = 0; row < smoothed.rows(); ++row)
            gathered_[row] = std::reduce(smoothed[row], smoothed[row] + smoothed.columns());
    }
    for (float& weight : gathered_) weight = 1 / weight;
    kernels::scale_rows(smoothed, gathered_.data(), smoothed);
}

}  // namespace ucmf
