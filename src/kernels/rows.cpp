#include "ucmf/kernels/rows.hpp"

#include "kernels/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/rows.cpp"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>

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

// Returns the inverse norm, if it unitises.
HWY_INLINE float finish_row(Finish finish, const float* sums, float* row, Index stride) {
    if (finish.activation != Activation::linear || !finish.unitise) {
        for (Index at = 0; at < stride; at += lanes)
            store(activate(finish.activation, load(sums + at)), row + at);
        sums = row;
    }
    if (!finish.unitise) return 1;
    const float squared_norm = dot(sums, sums, stride);
    // An overflow becomes NaN, not a zero row, so that divergence shows in the loss.
    const float inverse_norm =
        squared_norm < smallest_squared_norm ? 0 : std::sqrt(squared_norm) / squared_norm;
    for (Index at = 0; at < stride; at += lanes)
        store(hn::Mul(load(sums + at), splat(inverse_norm)), row + at);
    return inverse_norm;
}

// Four rows and four columns.
HWY_INLINE void transpose_tile(const float* in, Index in_stride, float* out, Index out_stride) {
#if HWY_TARGET == HWY_SCALAR
    for (int at = 0; at < 16; ++at)
        out[at / 4 * out_stride + at % 4] = in[at % 4 * in_stride + at / 4];
#else
    constexpr hn::FixedTag<float, 4> four;
    const auto a = hn::LoadU(four, in);
    const auto b = hn::LoadU(four, in + in_stride);
    const auto c = hn::LoadU(four, in + 2 * in_stride);
    const auto d = hn::LoadU(four, in + 3 * in_stride);
    const auto low_ac = hn::InterleaveLower(four, a, c);
    const auto low_bd = hn::InterleaveLower(four, b, d);
    const auto high_ac = hn::InterleaveUpper(four, a, c);
    const auto high_bd = hn::InterleaveUpper(four, b, d);
    hn::StoreU(hn::InterleaveLower(four, low_ac, low_bd), four, out);
    hn::StoreU(hn::InterleaveUpper(four, low_ac, low_bd), four, out + out_stride);
    hn::StoreU(hn::InterleaveLower(four, high_ac, high_bd), four, out + 2 * out_stride);
    hn::StoreU(hn::InterleaveUpper(four, high_ac, high_bd), four, out + 3 * out_stride);
#endif
}

}  // namespace

void finish_rows(Finish finish, View rows, float* inverse_norms) {
    if (finish.activation == Activation::linear && !finish.unitise) return;
    for (Index r = 0; r < rows.rows; ++r) {
        const float inverse_norm = finish_row(finish, rows[r], rows[r], rows.stride());
        if (finish.unitise) inverse_norms[r] = inverse_norm;
    }
}

void look_up_rows(Finish finish, ConstView table, std::span<const std::int32_t> rows, View out,
                  float* inverse_norms) {
    const Index stride = table.stride();
    for (Index r = 0; r < std::ssize(rows); ++r) {
        if (r + prefetch_distance < std::ssize(rows))
            prefetch_row(table[rows[r + prefetch_distance]], stride);
        inverse_norms[r] = finish_row(finish, table[rows[r]], out[r], stride);
    }
}

// In squares of one cache line, since long strides fall on few sets of the cache.
void transpose(ConstView in, View out) {
    const Index rows = in.rows - in.rows % 4;
    const Index columns = in.columns - in.columns % 4;
    for (Index first = 0; first < rows; first += floats_per_line)
        for (Index column = 0; column < columns; column += 4)
            for (Index row = first; row < HWY_MIN(rows, first + floats_per_line); row += 4)
                transpose_tile(in[row] + column, in.stride(), out[column] + row, out.stride());
    for (Index row = 0; row < in.rows; ++row)
        for (Index column = row < rows ? columns : 0; column < in.columns; ++column)
            out[column][row] = in[row][column];
}

void finish_rows_backward(Finish finish, ConstView finished, const float* inverse_norms,
                          View gradient) {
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

void gather_rows(ConstView table, std::span<const std::int32_t> rows, View out) {
    const Index stride = table.stride();
    for (Index r = 0; r < std::ssize(rows); ++r) {
        if (r + prefetch_distance < std::ssize(rows))
            prefetch_row(table[rows[r + prefetch_distance]], stride);
        const float* from = table[rows[r]];
        float* to = out[r];
        for (Index at = 0; at < stride; at += lanes) store(load(from + at), to + at);
    }
}

void add_to_rows(ConstView addends, std::span<const std::int32_t> rows, View table) {
    const Index stride = table.stride();
    for (Index r = 0; r < std::ssize(rows); ++r) {
        const float* from = addends[r];
        float* to = table[rows[r]];
        for (Index at = 0; at < stride; at += lanes)
            store(hn::Add(load(to + at), load(from + at)), to + at);
    }
}

void scale_rows(ConstView in, const float* factors, View out) {
    const Index stride = in.stride();
    for (Index r = 0; r < in.rows; ++r) {
        const Vector factor = splat(factors[r]);
        for (Index at = r * stride; at < (r + 1) * stride; at += lanes)
            store(hn::Mul(factor, load(in.data + at)), out.data + at);
    }
}

void blend(ConstView in, float in_share, float out_share, View out) {
    const Index count = in.rows * in.stride();
    for (Index at = 0; at < count; at += lanes) {
        const Vector kept = hn::Mul(splat(out_share), load(out.data + at));
        store(hn::MulAdd(splat(in_share), load(in.data + at), kept), out.data + at);
    }
}

void drop_values(const std::uint8_t* noise, int threshold, float factor, View values) {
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

void finish_rows(Finish finish, View rows, float* inverse_norms) {
    UCMF_DISPATCH(finish_rows, finish, rows, inverse_norms);
}

void finish_rows_backward(Finish finish, ConstView finished, const float* inverse_norms,
                          View gradient) {
    UCMF_DISPATCH(finish_rows_backward, finish, finished, inverse_norms, gradient);
}

void look_up_rows(Finish finish, ConstView table, std::span<const std::int32_t> rows, View out,
                  float* inverse_norms) {
    UCMF_DISPATCH(look_up_rows, finish, table, rows, out, inverse_norms);
}

void transpose(ConstView in, Matrix& out) {
    out.reshape(in.columns, in.rows);
    UCMF_DISPATCH(transpose, in, out);
}

void gather_rows(ConstView table, std::span<const std::int32_t> rows, View out) {
    UCMF_DISPATCH(gather_rows, table, rows, out);
}

void add_to_rows(ConstView addends, std::span<const std::int32_t> rows, View table) {
    UCMF_DISPATCH(add_to_rows, addends, rows, table);
}

void scale_rows(ConstView in, const float* factors, View out) {
    UCMF_DISPATCH(scale_rows, in, factors, out);
}

void blend(ConstView in, float in_share, float out_share, View out) {
    UCMF_DISPATCH(blend, in, in_share, out_share, out);
}

void drop_values(const std::uint8_t* noise, int threshold, float scale, View values) {
    UCMF_DISPATCH(drop_values, noise, threshold, scale, values);
}

}  // namespace ucmf::kernels
#endif
