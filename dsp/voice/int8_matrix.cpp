#include "dsp/voice/int8_matrix.hpp"

#include <cstring>

#if defined(__x86_64__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

namespace upmix::voice::int8_matrix {
namespace {

// Each of these holds the sums of a few rows. `add` takes two neighbouring weights of each row, and
// the two values of their columns. Compilers do not find these instructions from plain loops.

struct ScalarSums {
    static constexpr std::size_t rows = 1;

    void add(const std::int8_t* weights, const std::int16_t* values) noexcept {
        sum += weights[0] * values[0] + weights[1] * values[1];
    }
    void store(std::int32_t* to) const noexcept { *to = sum; }

    std::int32_t sum = 0;
};

[[maybe_unused]] std::int32_t as_word(const std::int16_t* pair) noexcept {
    std::int32_t word = 0;
    std::memcpy(&word, pair, sizeof word);
    return word;
}

#if defined(__x86_64__)

struct BaselineSums {
    static constexpr std::size_t rows = 4;
    using Words [[gnu::vector_size(16)]] = std::int32_t;

    void add(const std::int8_t* weights, const std::int16_t* values) noexcept {
        const __m128i bytes = _mm_loadl_epi64(reinterpret_cast<const __m128i*>(weights));
        const __m128i wide = _mm_srai_epi16(_mm_unpacklo_epi8(bytes, bytes), 8);
        sums += reinterpret_cast<Words>(_mm_madd_epi16(wide, _mm_set1_epi32(as_word(values))));
    }
    void store(std::int32_t* to) const noexcept { std::memcpy(to, &sums, sizeof sums); }

    Words sums{};
};

struct Avx2Sums {
    static constexpr std::size_t rows = 8;
    using Words [[gnu::vector_size(32)]] = std::int32_t;

    [[gnu::target("avx2")]] void add(const std::int8_t* weights,
                                     const std::int16_t* values) noexcept {
        const __m256i wide =
            _mm256_cvtepi8_epi16(_mm_loadu_si128(reinterpret_cast<const __m128i*>(weights)));
        sums +=
            reinterpret_cast<Words>(_mm256_madd_epi16(wide, _mm256_set1_epi32(as_word(values))));
    }
    void store(std::int32_t* to) const noexcept { *reinterpret_cast<Unaligned*>(to) = sums; }

    using Unaligned [[gnu::vector_size(32), gnu::aligned(4), gnu::may_alias]] = std::int32_t;
    Words sums{};
};

#elif defined(__aarch64__)

/// A row's even and odd columns have a lane each until the end.
struct BaselineSums {
    static constexpr std::size_t rows = 4;

    void add(const std::int8_t* weights, const std::int16_t* values) noexcept {
        const int16x8_t wide = vmovl_s8(vld1_s8(weights));
        const int16x8_t pairs = vreinterpretq_s16_s32(vdupq_n_s32(as_word(values)));
        low = vmlal_s16(low, vget_low_s16(wide), vget_low_s16(pairs));
        high = vmlal_high_s16(high, wide, pairs);
    }
    void store(std::int32_t* to) const noexcept { vst1q_s32(to, vpaddq_s32(low, high)); }

    int32x4_t low{};
    int32x4_t high{};
};

#else

using BaselineSums = ScalarSums;

#endif

/// A live callback finds the weights cold, and the processor fetches ahead only within a page.
/// Asking for bytes past the last weight does no harm.
constexpr std::size_t prefetch_bytes = 2048;

template <typename Sums>
void multiply_with(std::span<const std::int8_t> weights, std::span<const std::int16_t> values,
                   std::span<std::int32_t> sums) noexcept {
    // This many share each pair of values that is fetched, and still fit in the registers.
    constexpr std::size_t groups = 8;
    static_assert(block_rows % (groups * Sums::rows) == 0);
    const std::size_t columns = values.size();
    for (std::size_t row = 0; row < sums.size(); row += groups * Sums::rows) {
        Sums partial[groups];
        const std::int8_t* next = &weights[index(row, 0, columns)];
#pragma GCC unroll 2
        for (std::size_t column = 0; column < columns; column += 2) {
#pragma GCC unroll 8
            for (std::size_t group = 0; group < groups; ++group) {
                partial[group].add(next + 2 * group * Sums::rows, &values[column]);
            }
            __builtin_prefetch(next + prefetch_bytes);
            __builtin_prefetch(next + prefetch_bytes + block_rows);
            next += 2 * block_rows;
        }
#pragma GCC unroll 8
        for (std::size_t group = 0; group < groups; ++group) {
            partial[group].store(&sums[row + group * Sums::rows]);
        }
    }
}

}  // namespace

// Or a unity build would copy every variant into each layer.
[[gnu::noinline]] void multiply(std::span<const std::int8_t> weights,
                                std::span<const std::int16_t> values, std::span<std::int32_t> sums,
                                Simd simd) noexcept {
    switch (simd) {
        case Simd::scalar:
            return simd_detail::run_scalar(
                [=] { multiply_with<ScalarSums>(weights, values, sums); });
#if defined(__x86_64__)
        case Simd::avx2:
            return simd_detail::run_avx2([=] { multiply_with<Avx2Sums>(weights, values, sums); });
#endif
        default:
            return multiply_with<BaselineSums>(weights, values, sums);
    }
}

}  // namespace upmix::voice::int8_matrix
