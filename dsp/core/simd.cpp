#include "dsp/core/simd.hpp"

#if defined(__x86_64__)
#include <cpuid.h>
#endif

namespace upmix {
namespace {

/// QEMU's software emulation offers AVX2, and then runs it five times slower than the baseline.
bool is_emulated() noexcept {
#if defined(__x86_64__)
    constexpr unsigned hypervisor_leaf = 0x40000000;
    constexpr unsigned tcg_signature = 0x54474354;  // "TCGT", of "TCGTCGTCGTCG"
    unsigned highest_leaf = 0;
    unsigned first_letters = 0;
    unsigned more_letters = 0;
    __cpuid(hypervisor_leaf, highest_leaf, first_letters, more_letters, more_letters);
    return first_letters == tcg_signature;
#else
    return false;
#endif
}

}  // namespace

std::vector<Simd> supported_simd() {
    std::vector<Simd> supported{Simd::scalar, Simd::baseline};
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        supported.push_back(Simd::avx2);
    }
#endif
    return supported;
}

Simd best_simd() {
    static const Simd best = is_emulated() ? Simd::baseline : supported_simd().back();
    return best;
}

std::string_view name(Simd simd) noexcept {
    switch (simd) {
        case Simd::scalar:
            return "scalar";
        case Simd::avx2:
            return "AVX2";
        case Simd::baseline:
            break;
    }
#if defined(__aarch64__)
    return "NEON";
#else
    return "baseline";
#endif
}

}  // namespace upmix
