#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

/// Stands before a loop in place of `#pragma omp simd` when its body passes structs about, which
/// GCC keeps in memory under that pragma.
#if defined(__clang__)
#define UPMIX_INDEPENDENT_ITERATIONS _Pragma("clang loop vectorize(assume_safety)")
#else
#define UPMIX_INDEPENDENT_ITERATIONS _Pragma("GCC ivdep")
#endif

namespace upmix {

/// The instruction set that a stage's inner loops run in. It is a constructor argument, so that
/// tests can compare each with `scalar`. `baseline` is SSE2 on x86-64 and NEON on AArch64.
enum class Simd : std::uint8_t { scalar, baseline, avx2 };

/// What this processor runs, slowest first.
[[nodiscard]] std::vector<Simd> supported_simd();
[[nodiscard]] Simd best_simd();
[[nodiscard]] std::string_view name(Simd simd) noexcept;

namespace simd_detail {

// `flatten` inlines the kernel and all that it calls, so each wrapper holds its own copy of the
// loops, compiled for its own instruction set.
template <typename Kernel>
#if !defined(__clang__)
[[gnu::optimize("no-tree-loop-vectorize", "no-tree-slp-vectorize")]]
#endif
[[gnu::flatten, gnu::noinline]] void
run_scalar(const Kernel& kernel) noexcept {
    kernel();
}

template <typename Kernel>
[[gnu::flatten]] void run_baseline(const Kernel& kernel) noexcept {
    kernel();
}

#if defined(__x86_64__)
// The linker puts `hot` functions side by side, so a callback touches few pages of code.
template <typename Kernel>
[[gnu::flatten, gnu::hot, gnu::target("avx2,fma")]] void run_avx2(const Kernel& kernel) noexcept {
    kernel();
}
#endif

}  // namespace simd_detail

/// Runs `kernel`, a lambda of plain loops, compiled for `simd`. Mark each loop whose iterations
/// are independent with `#pragma omp simd`.
template <typename Kernel>
void vectorised(Simd simd, const Kernel& kernel) noexcept {
    switch (simd) {
        case Simd::scalar:
            return simd_detail::run_scalar(kernel);
#if defined(__x86_64__)
        case Simd::avx2:
            return simd_detail::run_avx2(kernel);
#endif
        default:
            return simd_detail::run_baseline(kernel);
    }
}

}  // namespace upmix
