#include "ucmf/kernels/updates.hpp"

#include "kernels/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/updates.cpp"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ucmf::kernels::HWY_NAMESPACE {

void adam(UpdateRule rule, ConstView gradient, std::span<const std::int32_t> rows, View weights,
          View means, View squares) {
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

HWY_INLINE void prefetch_later_row(std::span<const std::int32_t> rows, Index r, ConstView weights,
                                   ConstView squares) {
    if (r + prefetch_distance >= std::ssize(rows)) return;
    prefetch_row(weights[rows[r + prefetch_distance]], weights.stride());
    __builtin_prefetch(squares[rows[r + prefetch_distance]]);
}

HWY_INLINE void adagrad_row(UpdateRule rule, const float* slopes, Index columns, float* row,
                            float& square) {
    const Index stride = padded(columns);
    square += dot(slopes, slopes, stride) * (1 / static_cast<float>(columns));
    const Vector step = splat(rule.rate / (std::sqrt(square) + rule.epsilon));
    for (Index at = 0; at < stride; at += lanes)
        store(hn::NegMulAdd(step, load(slopes + at), load(row + at)), row + at);
}

void row_adagrad(UpdateRule rule, ConstView gradient, std::span<const std::int32_t> rows,
                 View weights, View squares) {
    for (Index r = 0; r < std::ssize(rows); ++r) {
        prefetch_later_row(rows, r, weights, squares);
        adagrad_row(rule, gradient[r], weights.columns, weights[rows[r]], *squares[rows[r]]);
    }
}

void row_adagrad_of_unit_rows(UpdateRule rule, View gradient, const float* inverse_norms,
                              std::span<const std::int32_t> rows, View weights, View squares) {
    const Index stride = weights.stride();
    float* across = gradient.data;  // The first row is free once it is read, and stays in cache.
    for (Index r = 0; r < std::ssize(rows); ++r) {
        prefetch_later_row(rows, r, weights, squares);
        const float* slopes = gradient[r];
        float* row = weights[rows[r]];
        const float inverse_norm = inverse_norms[r];
        const Vector along = splat(dot(row, slopes, stride) * inverse_norm * inverse_norm);
        for (Index at = 0; at < stride; at += lanes)
            store(hn::Mul(hn::NegMulAdd(load(row + at), along, load(slopes + at)),
                          splat(inverse_norm)),
                  across + at);
        adagrad_row(rule, across, weights.columns, row, *squares[rows[r]]);
    }
}

}  // namespace ucmf::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ucmf::kernels {

void adam(UpdateRule rule, ConstView gradient, std::span<const std::int32_t> rows, View weights,
          View means, View squares) {
    UCMF_DISPATCH(adam, rule, gradient, rows, weights, means, squares);
}

void row_adagrad(UpdateRule rule, ConstView gradient, std::span<const std::int32_t> rows,
                 View weights, View squares) {
    UCMF_DISPATCH(row_adagrad, rule, gradient, rows, weights, squares);
}

void row_adagrad_of_unit_rows(UpdateRule rule, View gradient, const float* inverse_norms,
                              std::span<const std::int32_t> rows, View weights, View squares) {
    UCMF_DISPATCH(row_adagrad_of_unit_rows, rule, gradient, inverse_norms, rows, weights, squares);
}

}  // namespace ucmf::kernels
#endif
