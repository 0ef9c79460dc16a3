// Each kernel is compiled for several instruction sets, and the best that the CPU has is chosen
// at run time. No kernel allocates.
#pragma once

#include <functional>

namespace ucmf::kernels {

/// The instruction set in use, by Highway's name for it: AVX3 is AVX-512.
const char* simd_target();
bool uses_avx512();

/// Runs `work` once with each instruction set that this CPU has.
void for_each_simd_target(const std::function<void()>& work);

/// Applies the environment variable UCMF_SIMD, which names an instruction set to use instead of
/// the best, and flushes denormals, which idle optimiser moments decay into at a hundredfold cost.
void configure_cpu();

}  // namespace ucmf::kernels
