#include "ucmf/kernels/rows.hpp"

#include "kernels/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/rows.cpp"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>
#include <cmath>

#include "kernels/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ucmf::kernels::HWY_NAMESPACE {
namespace {

constexpr float smallest_squared_norm = 1e-24F;

HWY_INLINE Vector activate(Activation activation, Vector sum) {
    if (activation == Activation::linear) return sum;
    if (activation == Activation::tanh) return hn::Tanh(tag, sum);
    const float slope = activation == Activation::relu ? 0 : leaky_slope;
    return hn::IfThenElse(hn::Lt(sum, hn::Zero(tag)), hn::Mul(sum, splat(slope)), sum);
}

// Every activation's derivative follows from its output, so the sums need not be kept.
HWY_INLINE Vector derivative(Activation activation, Vector output) {
    if (activation == Activation::linear) return splat(1);
    if (activation == Activation::tanh) return hn::NegMulAdd(output, output, splat(1));
    const float slope = activation == Activation::relu ? 0 : leaky_slope;
    return hn::IfThenElse(hn::Gt(output, hn::Zero(tag)), splat(1), splat(slope));
}

}  // namespace

void finish_forward(Finish finish, View rows, float* inverse_norms) {
    const Index stride = rows.stride();
    for (Index r = 0; r < rows.rows; ++r) {
        float* row = rows[r];
        if (finish.activation != Activation::linear)
            for (Index at = 0; at < stride; at += lanes)
                store(activate(finish.activation, load(row + at)), row + at);
        if (!finish.unitise) continue;
        const float squared_norm = dot(row, row, stride);
        // An overflow becomes NaN, not a zero row, so that divergence shows in the loss.
        inverse_norms[r] =
            squared_norm < smallest_squared_norm ? 0 : std::sqrt(squared_norm) / squared_norm;
        const Vector factor = splat(inverse_norms[r]);
        for (Index at = 0; at < stride; at += lanes)
            store(hn::Mul(load(row + at), factor), row + at);
    }
}

void finish_backward(Finish finish, ConstView finished, const float* inverse_norms, View gradient) {
    const Index stride = gradient.stride();
    for (Index r = 0; r < gradient.rows; ++r) {
        const float* output = finished[r];
        float* row = gradient[r];
        // Scaling to length 1 passes only the part of the gradient that is across the vector.
        const float inverse_norm = finish.unitise ? inverse_norms[r] : 1;
        const Vector along = splat(finish.unitise ? dot(output, row, stride) : 0);
        const Vector norm = splat(inverse_norm > 0 ? 1 / inverse_norm : 0);
        for (Index at = 0; at < stride; at += lanes) {
            const Vector value = load(output + at);
            const Vector across = hn::NegMulAdd(value, along, load(row + at));
            const Vector slope = derivative(finish.activation, hn::Mul(value, norm));
            store(hn::Mul(hn::Mul(across, splat(inverse_norm)), slope), row + at);
        }
    }
}

void gather(ConstView table, std::span<const std::int32_t> rows, View out) {
    const Index stride = table.stride();
    for (Index r = 0; r < std::ssize(rows); ++r) {
        if (r + prefetch_distance < std::ssize(rows))
            prefetch_row(table[rows[r + prefetch_distance]], stride);
        const float* from = table[rows[r]];
        float* to = out[r];
        for (Index at = 0; at < stride; at += lanes) store(load(from + at), to + at);
    }
}

void scatter_add(ConstView addends, std::span<const std::int32_t> rows, View table) {
    const Index stride = table.stride();
    for (Index r = 0; r < std::ssize(rows); ++r) {
        const float* from = addends[r];
        float* to = table[rows[r]];
        for (Index at = 0; at < stride; at += lanes)
            store(hn::Add(load(to + at), load(from + at)), to + at);
    }
}

void scale(ConstView in, const float* factors, View out) {
    const Index stride = in.stride();
    for (Index r = 0; r < in.rows; ++r) {
        const Vector factor = splat(factors[r]);
        for (Index at = r * stride; at < (r + 1) * stride; at += lanes)
            store(hn::Mul(factor, load(in.data + at)), out.data + at);
    }
}

void mix(ConstView in, float in_share, float out_share, View out) {
    const Index count = in.rows * in.stride();
    for (Index at = 0; at < count; at += lanes) {
        const Vector kept = hn::Mul(splat(out_share), load(out.data + at));
        store(hn::MulAdd(splat(in_share), load(in.data + at), kept), out.data + at);
    }
}

void drop(const std::uint8_t* noise, int threshold, float factor, View values) {
    constexpr hn::Rebind<std::uint8_t, Tag> bytes;
    constexpr hn::RebindToSigned<Tag> integers;
    const Index count = values.rows * values.stride();
    for (Index at = 0; at < count; at += lanes) {
        const auto draws = hn::PromoteTo(integers, hn::LoadU(bytes, noise + at));
        const auto dropped = hn::RebindMask(tag, hn::Lt(draws, hn::Set(integers, threshold)));
        store(hn::IfThenZeroElse(dropped, hn::Mul(load(values.data + at), splat(factor))),
              values.data + at);
    }
}

}  // namespace ucmf::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ucmf::kernels {

HWY_EXPORT(finish_forward);
HWY_EXPORT(finish_backward);
HWY_EXPORT(gather);
HWY_EXPORT(scatter_add);
HWY_EXPORT(scale);
HWY_EXPORT(mix);
HWY_EXPORT(drop);

void finish_rows(Finish finish, View rows, float* inverse_norms) {
    HWY_DYNAMIC_DISPATCH(finish_forward)(finish, rows, inverse_norms);
}

void finish_rows_backward(Finish finish, ConstView finished, const float* inverse_norms,
                          View gradient) {
    HWY_DYNAMIC_DISPATCH(finish_backward)(finish, finished, inverse_norms, gradient);
}

void gather_rows(ConstView table, std::span<const std::int32_t> rows, View out) {
    HWY_DYNAMIC_DISPATCH(gather)(table, rows, out);
}

void add_to_rows(ConstView addends, std::span<const std::int32_t> rows, View table) {
    HWY_DYNAMIC_DISPATCH(scatter_add)(addends, rows, table);
}

void scale_rows(ConstView in, const float* factors, View out) {
    HWY_DYNAMIC_DISPATCH(scale)(in, factors, out);
}

void blend(ConstView in, float in_share, float out_share, View out) {
    HWY_DYNAMIC_DISPATCH(mix)(in, in_share, out_share, out);
}

void drop_values(const std::uint8_t* noise, int threshold, float scale, View values) {
    HWY_DYNAMIC_DISPATCH(drop)(noise, threshold, scale, values);
}

}  // namespace ucmf::kernels
#endif
