#include "dsp/core/simd.hpp"

namespace upmix {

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
    static const Simd best = supported_simd().back();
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
