#pragma once

#include <span>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"

namespace upmix {

/// Float audio may pass full scale, but a sample 40 dB beyond it is damage, not sound.
inline constexpr float largest_sample = 100;

/// Silences NaNs and samples beyond `largest_sample`, which would poison every filter's state.
void sanitise(Block& block, Simd simd) noexcept;

/// The greatest magnitude. NaNs are passed over.
[[nodiscard]] float peak_of(std::span<const float> samples, Simd simd) noexcept;

/// The sum of the products of two equally long signals.
[[nodiscard]] float dot_product(std::span<const float> a, std::span<const float> b,
                                Simd simd) noexcept;

}  // namespace upmix
