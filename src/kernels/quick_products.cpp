// The Highway of Debian 12 lacks AVX-512's product of bfloat pairs, so this file has intrinsics.
#include "ucmf/kernels/quick_products.hpp"

#include "ucmf/kernels/dispatch.hpp"

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace ucmf::kernels {

#ifdef __x86_64__
namespace {

#define UCMF_BFLOAT [[gnu::target("avx512f,avx512bw,avx512bf16")]]

constexpr Index lanes = floats_per_line;
constexpr Index pairs_a_block = 128;  // Keeps a tile's strip of b in the first-level cache.

UCMF_BFLOAT __m512i rounded(const float* low, const float* high) {
    return reinterpret_cast<__m512i>(_mm512_cvtne2ps_pbh(
        high == nullptr ? _mm512_setzero_ps() : _mm512_loadu_ps(high), _mm512_loadu_ps(low)));
}

// Of any shape, without the zeroing that a change of columns would cost.
View room_in(Matrix& lines, Index rows, Index columns) {
    lines.reshape(rows * padded(columns) / lanes, lanes);
    return {lines[0], rows, columns};
}

// Neighbours within a row become pairs.
UCMF_BFLOAT ConstView pair_columns(ConstView in, Matrix& lines) {
    const View out = room_in(lines, in.rows, divide_up(in.columns, 2));
    for (Index row = 0; row < in.rows; ++row)
        for (Index at = 0; at < in.stride(); at += 2 * lanes)
            _mm512_storeu_si512(
                out[row] + at / 2,
                rounded(in[row] + at, at + lanes < in.stride() ? in[row] + at + lanes : nullptr));
    return out;
}

// Each two rows become one row of pairs.
UCMF_BFLOAT ConstView pair_rows(ConstView in, Matrix& lines) {
    std::array<std::uint16_t, 2 * lanes> order{};
    for (Index at = 0; at < 2 * lanes; ++at)
        order[at] = static_cast<std::uint16_t>(at / 2 + at % 2 * lanes);
    const __m512i in_turn = _mm512_loadu_si512(order.data());
    const View out = room_in(lines, divide_up(in.rows, 2), in.columns);
    for (Index row = 0; row < in.rows; row += 2)
        for (Index at = 0; at < in.stride(); at += lanes)
            _mm512_storeu_si512(
                out[row / 2] + at,
                _mm512_permutexvar_epi16(
                    in_turn,
                    rounded(in[row] + at, row + 1 < in.rows ? in[row + 1] + at : nullptr)));
    return out;
}

UCMF_BFLOAT __m512 add_products(__m512 sums, __m512 pairs, __m512 others) {
#ifdef __clang__
    // Clang 16 crashes on the intrinsic here.
    asm("vdpbf16ps %2, %1, %0" : "+v"(sums) : "v"(pairs), "v"(others));
    return sums;
#else
    return _mm512_dpbf16_ps(sums, reinterpret_cast<__m512bh>(pairs),
                            reinterpret_cast<__m512bh>(others));
#endif
}

// As in products.cpp, where each step of the depth is now a pair.
struct Paired {
    const float* a;
    Index a_row_step;
    Index a_depth_step;
    ConstView b;
    View c;
    bool add;
};

template <int Rows, int Vectors>
UCMF_BFLOAT void paired_tile(const Paired& in, Index row, Index column) {
    const Index stride = in.c.stride();
    const float* a = in.a + row * in.a_row_step;
    const float* b = in.b.data + column;
    float* c = in.c[row] + column;
    __m512 sums[Rows * Vectors];
#pragma GCC unroll 24
    for (int at = 0; at < Rows * Vectors; ++at)
        sums[at] = in.add ? _mm512_loadu_ps(c + at / Vectors * stride + at % Vectors * lanes)
                          : _mm512_setzero_ps();
    for (Index k = 0; k < in.b.rows; ++k, a += in.a_depth_step, b += stride) {
#pragma GCC unroll 24
        for (int at = 0; at < Rows * Vectors; ++at)
            sums[at] = add_products(sums[at], _mm512_set1_ps(a[at / Vectors * in.a_row_step]),
                                    _mm512_loadu_ps(b + at % Vectors * lanes));
    }
#pragma GCC unroll 24
    for (int at = 0; at < Rows * Vectors; ++at)
        _mm512_storeu_ps(c + at / Vectors * stride + at % Vectors * lanes, sums[at]);
}

template <int Vectors>
void paired_strips(const Paired& in, Index column) {
    constexpr int tile_rows = 6;
    for (; column + Vectors * lanes <= in.c.stride(); column += Vectors * lanes) {
        Index row = 0;
        for (; row + tile_rows <= in.c.rows; row += tile_rows)
            paired_tile<tile_rows, Vectors>(in, row, column);
        for (; row < in.c.rows; ++row) paired_tile<1, Vectors>(in, row, column);
    }
    if constexpr (Vectors > 1) paired_strips<Vectors - 1>(in, column);
}

void multiply_pairs(const Paired& all) {
    for (Index k = 0; k < all.b.rows; k += pairs_a_block)
        paired_strips<4>(
            {all.a + k * all.a_depth_step, all.a_row_step, all.a_depth_step,
             all.b.slice(k, std::min(pairs_a_block, all.b.rows - k)), all.c, all.add || k > 0},
            0);
}

}  // namespace

bool has_bfloat_products() {
    return uses_avx512() && __builtin_cpu_supports("avx512bf16");
}
#else
bool has_bfloat_products() {
    return false;
}
#endif

void QuickProducts::multiply(ConstView a, ConstView b, View c, Store store) {
    if (!rounds() || c.rows == 0 || b.rows == 0) return kernels::multiply(a, b, c, store);
#ifdef __x86_64__
    const ConstView left = pair_columns(a, left_);
    multiply_pairs({left.data, left.stride(), 1, pair_rows(b, right_), c, store == Store::add});
#endif
}

void QuickProducts::multiply_transposed(ConstView a, Index first, ConstView b, View c) {
    if (!rounds() || b.rows == 0) return kernels::multiply_transposed(a, first, b, c);
#ifdef __x86_64__
    const ConstView left = pair_rows(a, left_);
    multiply_pairs({left.data + first, 1, left.stride(), pair_rows(b, right_), c, false});
#endif
}

}  // namespace ucmf::kernels
