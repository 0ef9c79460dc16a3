#include "ucmf/kernels/products.hpp"

#include "kernels/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/products.cpp"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ucmf::kernels::HWY_NAMESPACE {
namespace {

// A dense product is cut into tiles of c whose sums fill the vector registers: 24 of AVX-512's
// 32, or 12 of 16. Reading a by two steps serves a and its transpose alike.
constexpr int tile_rows = 6;
constexpr int tile_vectors = lanes == 16 ? 4 : 2;
constexpr Index depth_block = 128;  // Keeps a tile's strip of b in the first-level cache.

struct DenseOperands {
    const float* a;
    Index a_row_step;
    Index a_depth_step;
    const float* b;
    float* c;
    Index stride;  // Of b and c.
    Index depth;
    bool add;
};

template <int Rows, int Vectors>
HWY_INLINE void dense_tile(const DenseOperands& in, Index row, Index column) {
    const float* a = in.a + row * in.a_row_step;
    const float* b = in.b + column;
    float* c = in.c + row * in.stride + column;
    Vector sums[Rows][Vectors];
    HWY_UNROLL(8) for (int r = 0; r < Rows; ++r) {
        HWY_UNROLL(8) for (int v = 0; v < Vectors; ++v) {
            sums[r][v] = in.add ? load(c + r * in.stride + v * lanes) : hn::Zero(tag);
        }
    }
    for (Index k = 0; k < in.depth; ++k, a += in.a_depth_step, b += in.stride) {
        HWY_UNROLL(8) for (int r = 0; r < Rows; ++r) {
            const Vector factor = splat(a[r * in.a_row_step]);
            HWY_UNROLL(8) for (int v = 0; v < Vectors; ++v) {
                sums[r][v] = hn::MulAdd(factor, load(b + v * lanes), sums[r][v]);
            }
        }
    }
    HWY_UNROLL(8) for (int r = 0; r < Rows; ++r) {
        HWY_UNROLL(8) for (int v = 0; v < Vectors; ++v) {
            store(sums[r][v], c + r * in.stride + v * lanes);
        }
    }
}

// Does the columns from `column` on, in the widest strips that fit.
template <int Vectors>
void dense_strips(const DenseOperands in, Index rows, Index column) {
    for (; column + Vectors * lanes <= in.stride; column += Vectors * lanes) {
        Index row = 0;
        for (; row + tile_rows <= rows; row += tile_rows)
            dense_tile<tile_rows, Vectors>(in, row, column);
        for (; row + 2 <= rows; row += 2) dense_tile<2, Vectors>(in, row, column);
        if (row < rows) dense_tile<1, Vectors>(in, row, column);
    }
    if constexpr (Vectors > 1) dense_strips<Vectors / 2>(in, rows, column);
}

// The widest strip has 128 columns. With AVX2 a sum or two then live on the stack, which costs
// less than a second pass over the entries.
constexpr int strip_vectors = lanes == 16 ? 8 : 16;

// A strip of b that outgrows the cache is asked for some entries ahead. With AVX-512 the processor
// itself looks far enough ahead for the second level; with shorter vectors only for the first.
constexpr Index cached_bytes = lanes == 16 ? 1 << 20 : 1 << 15;
constexpr int prefetch_locality = lanes == 16 ? 2 : 3;
template <Index Bytes>
constexpr Index entries_ahead = Bytes <= 128  ? 32
                                : lanes == 16 ? 16
                                              : 12;

// In a long strip the hardware brings the other line of each pair, and asking for both is slower.
template <Index Bytes>
HWY_INLINE void prefetch_strip(const void* strip) {
    constexpr Index step = Bytes <= 256 ? 64 : 128;
    HWY_UNROLL(16) for (Index at = 0; at < Bytes; at += step) {
        __builtin_prefetch(static_cast<const char*>(strip) + at, 0, prefetch_locality);
    }
}

template <int Vectors, class Stored>
HWY_INLINE void add_strip(Entry entry, const Stored* strip, Index stride, Vector (&sums)[Vectors]) {
    const Stored* from = strip + entry.column * stride;
    const Vector factor = splat(entry.value);
    HWY_UNROLL(16) for (int v = 0; v < Vectors; ++v) {
        sums[v] = hn::MulAdd(factor, load(from + v * lanes), sums[v]);
    }
}

// A sparse product keeps a strip of one row of c in registers while it sums. Finishing a strip
// for all rows before the next keeps that strip of a wide b in cache.
template <int Vectors, class Stored, class EntryAt>
void sparse_strip(const Index* offsets, EntryAt entry_at, ConstView b, View c, Index column) {
    constexpr Index bytes = Vectors * lanes * sizeof(Stored);
    const Index stride = b.stride() * Index{sizeof(float)} / Index{sizeof(Stored)};
    const Index prefetch_end =
        b.rows * bytes > cached_bytes ? offsets[c.rows] - entries_ahead<bytes> : 0;
    const Stored* strip = reinterpret_cast<const Stored*>(b.data) + column;
    for (Index row = 0; row < c.rows; ++row) {
        Vector sums[Vectors];
        HWY_UNROLL(16) for (Vector& sum : sums) sum = hn::Zero(tag);
        const Index end = offsets[row + 1];
        if (end <= prefetch_end) {
            for (Index at = offsets[row]; at < end; ++at) {
                prefetch_strip<bytes>(strip + entry_at(at + entries_ahead<bytes>).column * stride);
                add_strip(entry_at(at), strip, stride, sums);
            }
        } else {
            for (Index at = offsets[row]; at < end; ++at)
                add_strip(entry_at(at), strip, stride, sums);
        }
        float* to = c[row] + column;
        HWY_UNROLL(16) for (int v = 0; v < Vectors; ++v) store(sums[v], to + v * lanes);
    }
}

// Does the columns from `column` on, in the widest strips that fit. Three lines are a common rest.
template <int Vectors, class Stored, class EntryAt>
void sparse_strips(const Index* offsets, EntryAt entry_at, ConstView b, View c, Index column) {
    constexpr Index three_lines = 3 * floats_per_line;
    for (; column + Vectors * lanes <= c.stride(); column += Vectors * lanes)
        sparse_strip<Vectors, Stored>(offsets, entry_at, b, c, column);
    if constexpr (Vectors * lanes == 4 * floats_per_line) {
        if (c.stride() - column == three_lines)
            return sparse_strip<three_lines / lanes, Stored>(offsets, entry_at, b, c, column);
    }
    if constexpr (Vectors > 1 && Vectors * lanes > floats_per_line)
        sparse_strips<Vectors / 2, Stored>(offsets, entry_at, b, c, column);
}

}  // namespace

void dense(const float* a, Index row_step, Index depth_step, ConstView b, View c, Store mode) {
    if (c.rows == 0) return;  // a may then be null, which takes no offset.
    if (b.rows == 0 && mode == Store::replace) set_zero(c);
    for (Index k = 0; k < b.rows; k += depth_block) {
        const Index depth = HWY_MIN(depth_block, b.rows - k);
        const bool add = k > 0 || mode == Store::add;
        dense_strips<tile_vectors>(
            {a + k * depth_step, row_step, depth_step, b[k], c.data, c.stride(), depth, add},
            c.rows, 0);
    }
}

void packed_sparse(const Index* offsets, const Entry* entries, ConstView b, View c) {
    sparse_strips<strip_vectors, float>(
        offsets, [entries](Index at) { return entries[at]; }, b, c, 0);
}

void split_sparse(const Index* offsets, const std::int32_t* columns, const float* values,
                  ConstPackedView b, View c) {
    const auto entry_at = [columns, values](Index at) {
        return Entry{columns[at], values == nullptr ? 1.0F : values[at]};
    };
    if (b.precision == Precision::half)
        return sparse_strips<strip_vectors, Half>(offsets, entry_at, b.floats, c, 0);
    sparse_strips<strip_vectors, float>(offsets, entry_at, b.floats, c, 0);
}

}  // namespace ucmf::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ucmf::kernels {

void multiply(ConstView a, ConstView b, View c, Store store) {
    UCMF_DISPATCH(dense, a.data, a.stride(), 1, b, c, store);
}

void multiply_transposed(ConstView a, ConstView b, View c, Store store) {
    UCMF_DISPATCH(dense, a.data, 1, a.stride(), b, c, store);
}

void multiply_transposed(ConstView a, Index first, ConstView b, View c) {
    if (b.rows == 0) return set_zero(c);
    UCMF_DISPATCH(dense, a.data + first, 1, a.stride(), b, c, Store::replace);
}

void multiply_sparse(const Index* offsets, const Entry* entries, ConstView b, View c) {
    if (b.rows == 0) return set_zero(c);
    UCMF_DISPATCH(packed_sparse, offsets, entries, b, c);
}

void multiply_sparse(const Index* offsets, const std::int32_t* columns, const float* values,
                     ConstPackedView b, View c) {
    if (b.floats.rows == 0) return set_zero(c);
    UCMF_DISPATCH(split_sparse, offsets, columns, values, b, c);
}

}  // namespace ucmf::kernels
#endif
