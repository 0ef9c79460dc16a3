// Shared by the kernels. Highway includes it once for each instruction set, hence the odd guard.
#if defined(UCMF_KERNELS_SIMD_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef UCMF_KERNELS_SIMD_INL
#undef UCMF_KERNELS_SIMD_INL
#else
#define UCMF_KERNELS_SIMD_INL
#endif

#include <hwy/highway.h>

#include "ucmf/core/matrix.hpp"

HWY_BEFORE_NAMESPACE();
namespace ucmf::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// A vector never exceeds a matrix row's padding, so no loop needs a remainder.
using Tag = hn::CappedTag<float, floats_per_line>;
using Vector = hn::Vec<Tag>;
constexpr Tag tag;
constexpr Index lanes = hn::MaxLanes(tag);

HWY_INLINE Vector load(const float* from) {
    return hn::LoadU(tag, from);
}
HWY_INLINE void store(Vector value, float* to) {
    hn::StoreU(value, tag, to);
}
using Half = hwy::float16_t;
constexpr hn::Rebind<Half, Tag> half_tag;

HWY_INLINE Vector load(const Half* from) {
    return hn::PromoteTo(tag, hn::LoadU(half_tag, from));
}

HWY_INLINE void store(Vector value, Half* to) {
    const Vector largest = hn::Set(tag, 65504);
    hn::StoreU(hn::DemoteTo(half_tag, hn::Min(hn::Max(value, hn::Neg(largest)), largest)), half_tag,
               to);
}

HWY_INLINE Vector splat(float value) {
    return hn::Set(tag, value);
}
HWY_INLINE float sum_of(Vector value) {
    return hn::GetLane(hn::SumOfLanes(tag, value));
}

HWY_INLINE float dot(const float* a, const float* b, Index length) {
    Vector even = hn::Zero(tag);  // Two sums halve the chain of dependent additions.
    Vector odd = hn::Zero(tag);
    Index at = 0;
    for (; at + 2 * lanes <= length; at += 2 * lanes) {
        even = hn::MulAdd(load(a + at), load(b + at), even);
        odd = hn::MulAdd(load(a + at + lanes), load(b + at + lanes), odd);
    }
    if (at < length) even = hn::MulAdd(load(a + at), load(b + at), even);
    return sum_of(hn::Add(even, odd));
}

// How many rows ahead a kernel asks for rows that it reads in a random order.
constexpr Index prefetch_distance = 8;

// The hardware takes over after the first lines of a long row.
HWY_INLINE void prefetch_row(const float* row, Index length) {
    const Index ahead = HWY_MIN(length, 8 * floats_per_line);
    for (Index at = 0; at < ahead; at += floats_per_line) __builtin_prefetch(row + at);
}

}  // namespace ucmf::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
