#pragma once

#include <cstddef>
#include <cstring>

#include "dsp/core/simd.hpp"

namespace upmix {

// Explicit vectors, for the loops that reorder their values. Compilers do that with permutations
// across the whole register, at two or three times the cost of these, which stay within its halves.

/// Such loops step by a divisor of this. Every slot and hop is a multiple of it.
inline constexpr std::size_t widest_vector = 8;

template <typename Floats>
struct Complexes {
    Floats re;
    Floats im;
};

/// `Floats` holds `width` values and has the arithmetic of `float`. A "pair" is a real part and an
/// imaginary part, side by side in memory. No address need be aligned.
template <std::size_t Width>
struct Vectors;

namespace simd_detail {

using Floats4 [[gnu::vector_size(16)]] = float;
using Floats8 [[gnu::vector_size(32)]] = float;

template <typename Values, std::size_t Width>
struct VectorBase {
    using Floats = Values;
    static constexpr std::size_t width = Width;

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
struct Vectors<1> : simd_detail::VectorBase<float, 1> {
    [[nodiscard]] static Complexes<Floats> load_pairs(const float* from) noexcept {
        return {from[0], from[1]};
    }
    [[nodiscard]] static Complexes<Floats> load_pairs_reversed(const float* from) noexcept {
        return load_pairs(from);
    }
    static void store_pairs(Floats re, Floats im, float* to) noexcept {
        to[0] = re;
        to[1] = im;
    }
    static void store_pairs_reversed(Floats re, Floats im, float* to) noexcept {
        store_pairs(re, im, to);
    }
    [[nodiscard]] static float sum(Floats values) noexcept { return values; }
};

template <>
struct Vectors<4> : simd_detail::VectorBase<simd_detail::Floats4, 4> {
    [[nodiscard]] static Complexes<Floats> load_pairs(const float* from) noexcept {
        const Floats a = load(from);
        const Floats b = load(from + 4);
        return {__builtin_shufflevector(a, b, 0, 2, 4, 6),
                __builtin_shufflevector(a, b, 1, 3, 5, 7)};
    }
    [[nodiscard]] static Complexes<Floats> load_pairs_reversed(const float* from) noexcept {
        const Floats a = load(from + 4);
        const Floats b = load(from);
        return {__builtin_shufflevector(a, b, 2, 0, 6, 4),
                __builtin_shufflevector(a, b, 3, 1, 7, 5)};
    }
    static void store_pairs(Floats re, Floats im, float* to) noexcept {
        store(__builtin_shufflevector(re, im, 0, 4, 1, 5), to);
        store(__builtin_shufflevector(re, im, 2, 6, 3, 7), to + 4);
    }
    static void store_pairs_reversed(Floats re, Floats im, float* to) noexcept {
        store(__builtin_shufflevector(re, im, 3, 7, 2, 6), to);
        store(__builtin_shufflevector(re, im, 1, 5, 0, 4), to + 4);
    }
    [[nodiscard]] static float sum(Floats values) noexcept {
        const Floats halves = values + __builtin_shufflevector(values, values, 2, 3, 2, 3);
        return halves[0] + halves[1];
    }
};

template <>
struct Vectors<8> : simd_detail::VectorBase<simd_detail::Floats8, 8> {
    [[nodiscard]] static Complexes<Floats> load_pairs(const float* from) noexcept {
        const Floats a = load_halves(from, from + 8);
        const Floats b = load_halves(from + 4, from + 12);
        return {__builtin_shufflevector(a, b, 0, 2, 8, 10, 4, 6, 12, 14),
                __builtin_shufflevector(a, b, 1, 3, 9, 11, 5, 7, 13, 15)};
    }
    [[nodiscard]] static Complexes<Floats> load_pairs_reversed(const float* from) noexcept {
        const Floats a = load_halves(from + 12, from + 4);
        const Floats b = load_halves(from + 8, from);
        return {__builtin_shufflevector(a, b, 2, 0, 10, 8, 6, 4, 14, 12),
                __builtin_shufflevector(a, b, 3, 1, 11, 9, 7, 5, 15, 13)};
    }
    static void store_pairs(Floats re, Floats im, float* to) noexcept {
        const Floats a = low_pairs(re, im);
        const Floats b = high_pairs(re, im);
        store(low_halves(a, b), to);
        store(high_halves(a, b), to + 8);
    }
    static void store_pairs_reversed(Floats re, Floats im, float* to) noexcept {
        const Floats a = swap_pairs(high_pairs(re, im));
        const Floats b = swap_pairs(low_pairs(re, im));
        store(high_halves(a, b), to);
        store(low_halves(a, b), to + 8);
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
    static Floats low_halves(Floats a, Floats b) noexcept {
        return __builtin_shufflevector(a, b, 0, 1, 2, 3, 8, 9, 10, 11);
    }
    static Floats high_halves(Floats a, Floats b) noexcept {
        return __builtin_shufflevector(a, b, 4, 5, 6, 7, 12, 13, 14, 15);
    }
    static Floats low_pairs(Floats re, Floats im) noexcept {
        return __builtin_shufflevector(re, im, 0, 8, 1, 9, 4, 12, 5, 13);
    }
    static Floats high_pairs(Floats re, Floats im) noexcept {
        return __builtin_shufflevector(re, im, 2, 10, 3, 11, 6, 14, 7, 15);
    }
    static Floats swap_pairs(Floats v) noexcept {
        return __builtin_shufflevector(v, v, 2, 3, 0, 1, 6, 7, 4, 5);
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
        case Simd::avx512:
            return simd_detail::run_avx2([&] { kernel(Vectors<8>{}); });
#endif
        default:
            return simd_detail::run_baseline([&] { kernel(Vectors<4>{}); });
    }
}

}  // namespace upmix
