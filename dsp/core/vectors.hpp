#pragma once

#include <array>
#include <cstddef>
#include <cstring>

#include "dsp/core/complex.hpp"
#include "dsp/core/simd.hpp"

namespace upmix {

// Explicit vectors, for the loops that reorder their values. Compilers do that with permutations
// across the whole register, at two or three times the cost of these, which stay within its halves.

/// Such loops step by a divisor of this. Every slot and hop is a multiple of it.
inline constexpr std::size_t widest_vector = 8;

/// `Floats` holds `width` values and has the arithmetic of `float`. No address need be aligned.
/// `load_transposed` reads `width` rows that start `stride` floats apart, and returns the columns.
template <std::size_t Width>
struct Vectors;

namespace simd_detail {

using Floats4 [[gnu::vector_size(16)]] = float;
using Floats8 [[gnu::vector_size(32)]] = float;

template <typename Values, std::size_t Width, Simd InstructionSet>
struct VectorBase {
    using Floats = Values;
    static constexpr std::size_t width = Width;
    static constexpr Simd simd = InstructionSet;

    [[nodiscard]] static Floats load(const float* from) noexcept {
        Floats values;
        std::memcpy(&values, from, sizeof values);
        return values;
    }
    static void store(Floats values, float* to) noexcept {
        std::memcpy(to, &values, sizeof values);
    }
};

}  // namespace simd_detail

template <>
struct Vectors<1> : simd_detail::VectorBase<float, 1, Simd::scalar> {
    [[nodiscard]] static std::array<Floats, 1> load_transposed(const float* from,
                                                               std::size_t /*stride*/) noexcept {
        return {*from};
    }
    [[nodiscard]] static Floats reversed(Floats values) noexcept { return values; }
    [[nodiscard]] static float sum(Floats values) noexcept { return values; }
};

template <>
struct Vectors<4> : simd_detail::VectorBase<simd_detail::Floats4, 4, Simd::baseline> {
    [[nodiscard]] static std::array<Floats, 4> load_transposed(const float* from,
                                                               std::size_t stride) noexcept {
        const Floats a = load(from);
        const Floats b = load(from + stride);
        const Floats c = load(from + 2 * stride);
        const Floats d = load(from + 3 * stride);
        const Floats ab_low = __builtin_shufflevector(a, b, 0, 4, 1, 5);
        const Floats ab_high = __builtin_shufflevector(a, b, 2, 6, 3, 7);
        const Floats cd_low = __builtin_shufflevector(c, d, 0, 4, 1, 5);
        const Floats cd_high = __builtin_shufflevector(c, d, 2, 6, 3, 7);
        return {__builtin_shufflevector(ab_low, cd_low, 0, 1, 4, 5),
                __builtin_shufflevector(ab_low, cd_low, 2, 3, 6, 7),
                __builtin_shufflevector(ab_high, cd_high, 0, 1, 4, 5),
                __builtin_shufflevector(ab_high, cd_high, 2, 3, 6, 7)};
    }
    [[nodiscard]] static Floats reversed(Floats values) noexcept {
        return __builtin_shufflevector(values, values, 3, 2, 1, 0);
    }
    [[nodiscard]] static float sum(Floats values) noexcept {
        const Floats halves = values + __builtin_shufflevector(values, values, 2, 3, 2, 3);
        return halves[0] + halves[1];
    }
};

template <>
struct Vectors<8> : simd_detail::VectorBase<simd_detail::Floats8, 8, Simd::avx2> {
    [[nodiscard]] static std::array<Floats, 8> load_transposed(const float* from,
                                                               std::size_t stride) noexcept {
        const std::array<Floats, 4> low = four_columns(from, stride);
        const std::array<Floats, 4> high = four_columns(from + 4, stride);
        return {low[0], low[1], low[2], low[3], high[0], high[1], high[2], high[3]};
    }
    [[nodiscard]] static Floats reversed(Floats values) noexcept {
        return __builtin_shufflevector(values, values, 7, 6, 5, 4, 3, 2, 1, 0);
    }
    [[nodiscard]] static float sum(Floats values) noexcept {
        return Half::sum(half(values, 0) + half(values, 1));
    }

private:
    using Half = Vectors<4>;

    static Half::Floats half(Floats values, std::size_t which) noexcept {
        return Half::load(reinterpret_cast<const float*>(&values) + which * Half::width);
    }
    static Floats load_halves(const float* low, const float* high) noexcept {
        return __builtin_shufflevector(Half::load(low), Half::load(high), 0, 1, 2, 3, 4, 5, 6, 7);
    }
    static std::array<Floats, 4> four_columns(const float* from, std::size_t stride) noexcept {
        const Floats a = load_halves(from, from + 4 * stride);
        const Floats b = load_halves(from + stride, from + 5 * stride);
        const Floats c = load_halves(from + 2 * stride, from + 6 * stride);
        const Floats d = load_halves(from + 3 * stride, from + 7 * stride);
        const Floats ab_low = low_pairs(a, b);
        const Floats ab_high = high_pairs(a, b);
        const Floats cd_low = low_pairs(c, d);
        const Floats cd_high = high_pairs(c, d);
        return {__builtin_shufflevector(ab_low, cd_low, 0, 1, 8, 9, 4, 5, 12, 13),
                __builtin_shufflevector(ab_low, cd_low, 2, 3, 10, 11, 6, 7, 14, 15),
                __builtin_shufflevector(ab_high, cd_high, 0, 1, 8, 9, 4, 5, 12, 13),
                __builtin_shufflevector(ab_high, cd_high, 2, 3, 10, 11, 6, 7, 14, 15)};
    }
    static Floats low_pairs(Floats re, Floats im) noexcept {
        return __builtin_shufflevector(re, im, 0, 8, 1, 9, 4, 12, 5, 13);
    }
    static Floats high_pairs(Floats re, Floats im) noexcept {
        return __builtin_shufflevector(re, im, 2, 10, 3, 11, 6, 14, 7, 15);
    }
};

/// Runs `kernel(vectors)`, compiled for `simd`, with the `Vectors` that suit it.
template <typename Kernel>
void with_vectors(Simd simd, const Kernel& kernel) noexcept {
    switch (simd) {
        case Simd::scalar:
            return simd_detail::run_scalar([&] { kernel(Vectors<1>{}); });
#if defined(__x86_64__)
        case Simd::avx2:
            return simd_detail::run_avx2([&] { kernel(Vectors<8>{}); });
#endif
        default:
            return simd_detail::run_baseline([&] { kernel(Vectors<4>{}); });
    }
}

}  // namespace upmix
