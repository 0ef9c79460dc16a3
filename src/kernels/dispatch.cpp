#include "ucmf/kernels/dispatch.hpp"

#include "kernels/targets.hpp"

#include <hwy/highway.h>

#include <cstdlib>
#include <string>

#include "ucmf/core/error.hpp"

#if HWY_ARCH_X86
#include <xmmintrin.h>
#endif

namespace ucmf::kernels {
namespace {

// Asking Highway asks the processor each time, which is slow in a virtual machine.
std::int64_t& target_in_use() {
    static std::int64_t target = hwy::SupportedAndGeneratedTargets().front();
    return target;
}

// Highway orders targets by their bit, the best lowest.
void use_nothing_better_than(std::int64_t target) {
    hwy::DisableTargets(target - 1);
    hwy::GetChosenTarget().Update(hwy::SupportedTargets());
    target_in_use() = target;
}

void flush_denormals() {
#if HWY_ARCH_X86
    constexpr unsigned flush_results_and_inputs = 0x8040;
    _mm_setcsr(_mm_getcsr() | flush_results_and_inputs);
#endif
}

}  // namespace

const char* simd_target() {
    return hwy::TargetName(target_in_use());
}

bool uses_avx512() {
    return target_in_use() == HWY_AVX3;
}

void for_each_simd_target(const std::function<void()>& work) {
    const auto targets = hwy::SupportedAndGeneratedTargets();
    for (const std::int64_t target : targets) {
        use_nothing_better_than(target);
        work();
    }
    use_nothing_better_than(targets.front());
}

void configure_cpu() {
    flush_denormals();
    const char* wanted = std::getenv("UCMF_SIMD");
    if (wanted == nullptr) return;
    std::string known;
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
        const std::string name = hwy::TargetName(target);
        if (name == wanted) return use_nothing_better_than(target);
        known += " " + name;
    }
    throw InputError("UCMF_SIMD is '{}', but this CPU has only:{}", wanted, known);
}

}  // namespace ucmf::kernels
