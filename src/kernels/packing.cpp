#include "ucmf/kernels/packing.hpp"

#include "kernels/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/packing.cpp"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>

#include "kernels/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ucmf::kernels::HWY_NAMESPACE {
namespace {

template <class Stored>
void pack_as(ConstView in, Range from, View out, Index to) {
    const Index whole = from.size() - from.size() % lanes;
    for (Index r = 0; r < in.rows; ++r) {
        const float* values = in[r] + from.first;
        Stored* row = reinterpret_cast<Stored*>(out[r]) + to;
        for (Index at = 0; at < whole; at += lanes) store(load(values + at), row + at);
        if (whole == from.size()) continue;
        std::array<float, lanes> rest{};
        std::array<Stored, lanes> stored{};
        std::copy(values + whole, values + from.size(), rest.begin());
        store(load(rest.data()), stored.data());
        std::copy_n(stored.begin(), from.size() - whole, row + whole);
    }
}

template <class Stored>
void unpack_as(ConstView in, View out) {
    for (Index r = 0; r < out.rows; ++r)
        for (Index at = 0; at < out.stride(); at += lanes)
            store(load(reinterpret_cast<const Stored*>(in[r]) + at), out[r] + at);
}

template <class Stored>
void gather_as(ConstView table, std::span<const std::int32_t> rows, const float* factors,
               View out) {
    const Index stride = out.stride();
    for (Index r = 0; r < std::ssize(rows); ++r) {
        if (r + prefetch_distance < std::ssize(rows))
            prefetch_row(table[rows[r + prefetch_distance]], table.stride());
        const auto* from = reinterpret_cast<const Stored*>(table[rows[r]]);
        float* to = out[r];
        for (Index at = 0; at < stride; at += lanes)
            store(hn::Mul(load(factors + at), load(from + at)), to + at);
    }
}

}  // namespace

void pack_rows(ConstView in, Range from, PackedView out, Index to) {
    if (out.precision == Precision::half) return pack_as<Half>(in, from, out.floats, to);
    pack_as<float>(in, from, out.floats, to);
}

void unpack_rows(ConstPackedView in, View out) {
    if (in.precision == Precision::half) return unpack_as<Half>(in.floats, out);
    unpack_as<float>(in.floats, out);
}

void gather_scaled_rows(ConstPackedView table, std::span<const std::int32_t> rows,
                        const float* factors, View out) {
    if (table.precision == Precision::half)
        return gather_as<Half>(table.floats, rows, factors, out);
    gather_as<float>(table.floats, rows, factors, out);
}

}  // namespace ucmf::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ucmf::kernels {

void pack_rows(ConstView in, Range from, PackedView out, Index to) {
    UCMF_DISPATCH(pack_rows, in, from, out, to);
}

void unpack_rows(ConstPackedView in, View out) {
    UCMF_DISPATCH(unpack_rows, in, out);
}

void gather_scaled_rows(ConstPackedView table, std::span<const std::int32_t> rows,
                        const float* factors, View out) {
    UCMF_DISPATCH(gather_scaled_rows, table, rows, factors, out);
}

}  // namespace ucmf::kernels
#endif
