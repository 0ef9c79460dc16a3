#include "ucmf/kernels/scores.hpp"

#include "kernels/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/scores.cpp"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>

#include "kernels/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ucmf::kernels::HWY_NAMESPACE {

constexpr float largest_exponent = 80;  // Highway's Exp returns garbage far out of range.

void dot_pairs(ConstView vectors, std::span<const RowPair> pairs, float* scores) {
    for (const RowPair& pair : pairs)
        *scores++ = dot(vectors[pair.first], vectors[pair.second], vectors.stride());
}

void dot_pairs_backward(ConstView vectors, std::span<const RowPair> pairs, const float* slopes,
                        View gradient) {
    const Index stride = vectors.stride();
    for (const RowPair& pair : pairs) {
        const Vector slope = splat(*slopes++);
        const float* first = vectors[pair.first];
        const float* second = vectors[pair.second];
        float* to_first = gradient[pair.first];
        float* to_second = gradient[pair.second];
        for (Index at = 0; at < stride; at += lanes) {
            store(hn::MulAdd(slope, load(second + at), load(to_first + at)), to_first + at);
            store(hn::MulAdd(slope, load(first + at), load(to_second + at)), to_second + at);
        }
    }
}

double softplus_slopes(View scores, const float* weights, float scale, bool measure) {
    const Vector one = splat(1);
    double total = 0;
    for (Index r = 0; r < scores.rows; ++r) {
        float* row = scores[r];
        const Vector slope_factor = splat(weights[r] * scale);
        Vector losses = hn::Zero(tag);
        for (Index at = 0; at < scores.columns; at += lanes) {
            const auto in_use = hn::FirstN(tag, HWY_MIN(lanes, scores.columns - at));
            const Vector x = hn::Mul(load(row + at), splat(scale));
            const Vector size = hn::Abs(x);
            const Vector tail = hn::Exp(tag, hn::Neg(hn::Min(size, splat(largest_exponent))));
            const Vector sigmoid =
                hn::Div(hn::IfThenElse(hn::Lt(x, hn::Zero(tag)), tail, one), hn::Add(one, tail));
            store(hn::IfThenElseZero(in_use, hn::Mul(sigmoid, slope_factor)), row + at);
            if (!measure) continue;
            // (x + |x|) / 2 is max(x, 0), but lets NaN through.
            const Vector loss =
                hn::MulAdd(hn::Add(x, size), splat(0.5F), hn::Log(tag, hn::Add(one, tail)));
            losses = hn::Add(losses, hn::IfThenElseZero(in_use, loss));
        }
        if (measure) total += weights[r] * sum_of(losses);
    }
    return total;
}

// The softmax of what `logit_of(values, column)` makes of each row.
HWY_INLINE void softmax_of(View rows, auto logit_of) {
    const Vector lowest = splat(-largest_exponent);
    const auto in_use = [&](Index at) { return HWY_MIN(lanes, rows.columns - at); };
    for (Index r = 0; r < rows.rows; ++r) {
        float* row = rows[r];
        Vector largest = splat(-HUGE_VALF);
        Vector sums = hn::Zero(tag);
        for (Index at = 0; at < rows.columns; at += lanes) {
            const Vector value = load(row + at);
            const Vector odds = logit_of(value, at);
            largest = hn::IfThenElse(hn::FirstN(tag, in_use(at)), hn::Max(largest, odds), largest);
            sums = hn::Add(sums, hn::Sub(value, value));  // Log and Exp would hide a NaN.
            store(odds, row + at);
        }
        largest = hn::MaxOfLanes(tag, largest);
        for (Index at = 0; at < rows.columns; at += lanes) {
            const Vector below = hn::Clamp(hn::Sub(load(row + at), largest), lowest, hn::Zero(tag));
            const Vector share =
                hn::IfThenElseZero(hn::FirstN(tag, in_use(at)), hn::Exp(tag, below));
            sums = hn::Add(sums, share);
            store(share, row + at);
        }
        const Vector inverse = splat(1 / sum_of(sums));
        for (Index at = 0; at < rows.columns; at += lanes)
            store(hn::Mul(load(row + at), inverse), row + at);
    }
}

void softmax(View rows) {
    softmax_of(rows, [](Vector logits, Index) HWY_ATTR { return logits; });
}

void temper_shares(float sharpness, const float* offsets, float least, View shares) {
    softmax_of(shares, [=](Vector share, Index at) HWY_ATTR {
        return hn::MulAdd(splat(sharpness), hn::Log(tag, hn::Max(share, splat(least))),
                          load(offsets + at));
    });
}

}  // namespace ucmf::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ucmf::kernels {

void dot_pairs(ConstView vectors, std::span<const RowPair> pairs, float* scores) {
    UCMF_DISPATCH(dot_pairs, vectors, pairs, scores);
}

void dot_pairs_backward(ConstView vectors, std::span<const RowPair> pairs, const float* slopes,
                        View gradient) {
    UCMF_DISPATCH(dot_pairs_backward, vectors, pairs, slopes, gradient);
}

double softplus_slopes(View scores, const float* weights, float scale, bool measure) {
    UCMF_DISPATCH(softplus_slopes, scores, weights, scale, measure);
}

void softmax(View rows) {
    UCMF_DISPATCH(softmax, rows);
}

void temper_shares(float sharpness, const float* offsets, float least, View shares) {
    UCMF_DISPATCH(temper_shares, sharpness, offsets, least, shares);
}

}  // namespace ucmf::kernels
#endif
