#pragma once

#include "dsp/core/fast_math.hpp"
#include "dsp/parameters.hpp"

namespace upmix {

// Centre scaling, after EP 2 984 857; equation numbers are the patent's. All of it vectorises.

/// The signal-to-downmix ratio of a centred source in stereo. Diffuse and hard-panned sound has 1.
inline constexpr float centred_ratio = 0.5F;

/// The exponent that the `diffuseness` control stands for.
[[nodiscard]] inline float ratio_exponent(float diffuseness) noexcept {
    return fast_pow(diffuseness + 1, 0.5F);
}

/// The signal-to-downmix ratio (9) from the powers of L, R and L + R. Anti-phase sound would
/// exceed 1, and counts as 1.
[[nodiscard]] inline float downmix_ratio(float left, float right, float downmix,
                                         float exponent) noexcept {
    const float per_downmix = 1 / (downmix + least_power);
    const float sum =
        fast_pow(left * per_downmix, exponent) + fast_pow(right * per_downmix, exponent);
    return clamped(fast_pow(sum, 1 / (2 * exponent - 1)), centred_ratio, 1);
}

/// (12) and (13) at an impact of 1: 1 for a centred source, 0.5 for diffuse sound.
[[nodiscard]] inline float centredness(float ratio, CentreCurve curve) noexcept {
    return curve == CentreCurve::linear ? 1 + centred_ratio - ratio : centred_ratio / ratio;
}

/// The extraction gain as printed: it lowers all but the centre, by up to 6 dB per unit of impact.
[[nodiscard]] inline float extraction_gain(float ratio, float impact, CentreCurve curve) noexcept {
    return fast_pow(centredness(ratio, curve), impact);
}

/// (14) and (15): they lower the centre, by up to 6 dB per unit of impact.
[[nodiscard]] inline float attenuation_gain(float ratio, float impact, CentreCurve curve) noexcept {
    return fast_pow(1 + centred_ratio - centredness(ratio, curve), impact);
}

/// The extraction gain without its floor, which would leak every source into the centre speaker:
/// 1 for a centred source, 0 when diffuse or hard-panned. A larger `impact` narrows the centre.
[[nodiscard]] inline float centre_share(float ratio, float impact, CentreCurve curve) noexcept {
    // At an impact of 0 this would be 0 / 0. Here it is within half a percent of its limit.
    const float exponent = greater(impact, 0.03F);
    const float floor = extraction_gain(1, exponent, curve);
    return greater(extraction_gain(ratio, exponent, curve) - floor, 0) / (1 - floor);
}

}  // namespace upmix
