#include "ucmf/kernels/updates.hpp"

#include "kernels/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/updates.cpp"
#include <hwy/foreach_target.h>

#include <cmath>

#include "kernels/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ucmf::kernels::HWY_NAMESPACE {

void adam_rows(UpdateRule rule, ConstView gradient, std::span<const std::int32_t> rows,
               View weights, View means, View squares) {
    const Index stride = weights.stride();
    for (Index r = 0; r < std::ssize(rows); ++r) {
        const float* slopes = gradient[r];
        float* weight_row = weights[rows[r]];
        float* mean_row = means[rows[r]];
        float* square_row = squares[rows[r]];
        const Index later = HWY_MIN(r + prefetch_distance / 2, std::ssize(rows) - 1);
        const Index ahead = Index{rows[later] - rows[r]} * stride;
        for (Index at = 0; at < stride; at += lanes) {
            __builtin_prefetch(weight_row + ahead + at);
            __builtin_prefetch(mean_row + ahead + at);
            __builtin_prefetch(square_row + ahead + at);
            const Vector weight = load(weight_row + at);
            const Vector slope = hn::MulAdd(splat(rule.l2), weight, load(slopes + at));
            const Vector mean = hn::MulAdd(splat(adam_mean_decay), load(mean_row + at),
                                           hn::Mul(splat(1 - adam_mean_decay), slope));
            const Vector square =
                hn::MulAdd(splat(adam_square_decay), load(square_row + at),
                           hn::Mul(hn::Mul(splat(1 - adam_square_decay), slope), slope));
            const Vector direction = hn::Div(mean, hn::Add(hn::Sqrt(square), splat(rule.epsilon)));
            store(mean, mean_row + at);
            store(square, square_row + at);
            store(hn::NegMulAdd(splat(rule.rate), direction, weight), weight_row + at);
        }
    }
}

void adagrad_rows(UpdateRule rule, ConstView gradient, std::span<const std::int32_t> rows,
                  View weights, View squares) {
    const Index stride = weights.stride();
    const float per_column = 1 / static_cast<float>(weights.columns);
    for (Index r = 0; r < std::ssize(rows); ++r) {
        if (r + prefetch_distance < std::ssize(rows)) {
            prefetch_row(weights[rows[r + prefetch_distance]], stride);
            __builtin_prefetch(squares[rows[r + prefetch_distance]]);
        }
        const float* slopes = gradient[r];
        float* row = weights[rows[r]];
        float& square = *squares[rows[r]];
        square += dot(slopes, slopes, stride) * per_column;
        const Vector step = splat(rule.rate / (std::sqrt(square) + rule.epsilon));
        for (Index at = 0; at < stride; at += lanes)
            store(hn::NegMulAdd(step, load(slopes + at), load(row + at)), row + at);
    }
}

}  // namespace ucmf::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ucmf::kernels {

HWY_EXPORT(adam_rows);
HWY_EXPORT(adagrad_rows);

void adam(UpdateRule rule, ConstView gradient, std::span<const std::int32_t> rows, View weights,
          View means, View squares) {
    HWY_DYNAMIC_DISPATCH(adam_rows)(rule, gradient, rows, weights, means, squares);
}

void row_adagrad(UpdateRule rule, ConstView gradient, std::span<const std::int32_t> rows,
                 View weights, View squares) {
    HWY_DYNAMIC_DISPATCH(adagrad_rows)(rule, gradient, rows, weights, squares);
}

}  // namespace ucmf::kernels
#endif
