// Include before any Highway header: the instruction sets that the kernels are compiled for.
#pragma once

// Kernels keep arrays of vectors in registers, which vectors of unknown length do not allow; such
// CPUs use NEON. SSSE3 and AVX3_DL would add nothing to their neighbours.
#define HWY_DISABLED_TARGETS \
    (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV | HWY_SSSE3 | HWY_AVX3_DL)
