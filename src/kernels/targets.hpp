// Include before any Highway header: the instruction sets that the kernels are compiled for.
#pragma once

#ifdef __x86_64__
// Each release of Highway brings more variants, which would add nothing but time to compile.
#define HWY_DISABLED_TARGETS (~(HWY_AVX3 | HWY_AVX2 | HWY_SSE4 | HWY_EMU128 | HWY_SCALAR))
#else
// Kernels keep arrays of vectors in registers, which vectors of unknown length do not allow; such
// CPUs use NEON.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#endif

// Calls the function of this name that was compiled for the instruction set in use.
#define UCMF_DISPATCH(kernel, ...) \
    HWY_EXPORT(kernel);            \
    return HWY_DYNAMIC_DISPATCH(kernel)(__VA_ARGS__)
