#pragma once

#include <cstddef>

#include "dsp/core/complex.hpp"

namespace upmix {

/// The addresses of a complex array's real parts and of its imaginary parts.
template <typename Float>
struct Split {
    Float* re;
    Float* im;

    [[nodiscard]] Complex operator[](std::size_t n) const noexcept { return {re[n], im[n]}; }
    void set(std::size_t n, Complex value) const noexcept {
        re[n] = value.re;
        im[n] = value.im;
    }
    [[nodiscard]] Split swapped() const noexcept { return {im, re}; }
    operator Split<const Float>() const noexcept { return {re, im}; }
};

inline void interleave(Split<const float> from, float* to, std::size_t count) noexcept {
#pragma omp simd
    for (std::size_t n = 0; n < count; ++n) {
        to[2 * n] = from.re[n];
        to[2 * n + 1] = from.im[n];
    }
}

inline void deinterleave(const float* from, Split<float> to, std::size_t count) noexcept {
#pragma omp simd
    for (std::size_t n = 0; n < count; ++n) {
        to.re[n] = from[2 * n];
        to.im[n] = from[2 * n + 1];
    }
}

}  // namespace upmix
