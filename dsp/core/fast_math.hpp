#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <numbers>

namespace upmix {

// Branch-free arithmetic for loops that must vectorise.

/// Added to a power before dividing by it: 300 dB under full scale, so level does not matter.
inline constexpr float least_power = 1e-30F;

// By value, unlike the standard ones, whose references keep a loop's variables in memory.
[[nodiscard]] constexpr float lesser(float a, float b) noexcept {
    return a < b ? a : b;
}
[[nodiscard]] constexpr float greater(float a, float b) noexcept {
    return a > b ? a : b;
}
[[nodiscard]] constexpr float clamped(float x, float low, float high) noexcept {
    return lesser(greater(x, low), high);
}
[[nodiscard]] constexpr float squared(float x) noexcept {
    return x * x;
}

/// 0 at `from`, 1 at `to`, linear between them and level beyond.
[[nodiscard]] constexpr float rising(float x, float from, float to) noexcept {
    return clamped((x - from) * (1 / (to - from)), 0, 1);
}

/// 2 to the power of `exponent`, which is held between -100 and 100. The relative error is under
/// 1e-5.
[[nodiscard]] inline float fast_exp2(float exponent) noexcept {
    constexpr int mantissa_bits = 23;
    // 2^y = 2^whole * e^x with x within ln(2) / 2 of 0, by Taylor's series.
    const float y = clamped(exponent, -100, 100);
    const auto whole = static_cast<std::int32_t>(y + 128.5F) - 128;
    const float x = (y - static_cast<float>(whole)) * std::numbers::ln2_v<float>;
    const float series =
        1 + x * (1 + x * (0.5F + x * (1.F / 6 + x * (1.F / 24 + x * (1.F / 120)))));
    return series * std::bit_cast<float>((whole + 127) << mantissa_bits);
}

/// For audio callbacks, where a call to the maths library would find its code and tables cold.
[[nodiscard]] inline float fast_exp(float x) noexcept {
    return fast_exp2(std::numbers::log2e_v<float> * x);
}

/// `base` to the power of `exponent`, for a base from 0 up. The relative error is under 1e-5
/// times (1 + exponent); results under 1e-30 are not told apart.
[[nodiscard]] inline float fast_pow(float base, float exponent) noexcept {
    constexpr int mantissa_bits = 23;
    constexpr float ln2 = std::numbers::ln2_v<float>;

    // base = m * 2^octave with m within a half octave of 1, and ln m = 2 artanh((m-1) / (m+1)).
    const auto bits = std::bit_cast<std::int32_t>(greater(base, least_power));
    const auto lowest = std::bit_cast<std::int32_t>(std::numbers::sqrt2_v<float> / 2);
    const std::int32_t octave = (bits - lowest) >> mantissa_bits;
    const auto m = std::bit_cast<float>(bits - octave * (1 << mantissa_bits));
    const float t = (m - 1) / (m + 1);
    const float log2 =
        static_cast<float>(octave) + t * (2 + t * t * (2.F / 3 + t * t * 0.4F)) / ln2;
    return fast_exp2(log2 * exponent);
}

}  // namespace upmix
