#include "dsp/transaural/crosstalk_filters.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <complex>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/units.hpp"
#include "dsp/transform/filter_design.hpp"

namespace upmix {
namespace {

using Gain = std::complex<float>;

/// Two cycles of the lowest frequency that is cancelled.
constexpr float crosstalk_filter_ms = 10;
constexpr float virtual_surround_deg = 110;
/// The far ear is asked for this much less than a sphere's would get. A real head shades more than
/// a sphere, and every error fills in what was cancelled.
constexpr float extra_shade_db = 10;

// The filters serve all of these heads, at the seat and to either side of it. A wider range
// forgives more and cancels less.
constexpr std::array head_radii_m{0.08F, 0.0875F, 0.095F};
constexpr float sway_m = 0.04F;

// Cancelling fades out at both ends. Below, it would cost small drivers more than they can give.
// Above, heads differ too much.
constexpr float cancelled_from_hz = 165;
constexpr float cancelled_to_hz = 3'000;
/// The price of the far speaker's power within that band, against the error's.
constexpr float least_regularisation = 0.03F;

/// Speakers that cancel each other must play louder, to give the ears as much. They may by this
/// much, from an octave above `boosted_from_hz`. More would colour the sound away from the seat.
constexpr float largest_boost_db = 4;
constexpr float boosted_from_hz = 200;

/// At an ear on a rigid sphere, for a source `incidence_deg` off the ear's axis, by the model of
/// Brown and Duda (1998): a delay around the sphere, and a shelf for its shadow.
Gain sphere_response(float hz, float incidence_deg, float radius_m) noexcept {
    constexpr float deepest_shadow = 0.1F;
    constexpr float deepest_shadow_deg = 150;
    const float off_axis_deg = std::abs(std::remainder(incidence_deg, 360.0F));
    const float off_axis = off_axis_deg * pi / 180;
    const float treble =
        std::lerp(deepest_shadow, 2.0F, (1 + std::cos(pi * off_axis_deg / deepest_shadow_deg)) / 2);
    const float radii_late = off_axis < pi / 2 ? -std::cos(off_axis) : off_axis - pi / 2;
    const float ka = 2 * pi * hz * radius_m / (1000 * sound_m_per_ms);
    return Gain(1, treble * ka / 2) / Gain(1, ka / 2) * std::polar(1.0F, -ka * radii_late);
}

/// Means over the heads and their places, at one frequency. If the far speaker plays r times what
/// the near one does, the error at the far ear has the power `|r|² far_power + 2 Re(r* cross)` and
/// a constant, and the two ears have `1 + |r|² + 2 ear_coherence Re(r)` times the near speaker's.
struct SeatStatistics {
    Gain cross;
    float far_power = 0;
    float ear_coherence = 0;
};

SeatStatistics seat_statistics(float hz, float span_deg) noexcept {
    // A head that moves aside comes nearer to one speaker than to the other.
    const float detour_m = 2 * sway_m * std::sin(span_deg * pi / 360);
    const float sway = (1 + 2 * std::cos(2 * pi * hz * detour_m / (1000 * sound_m_per_ms))) / 3;
    constexpr float weight = 1.0F / head_radii_m.size();
    SeatStatistics mean;
    for (const float radius_m : head_radii_m) {
        const Gain direct = sphere_response(hz, span_deg / 2 - 90, radius_m);
        const Gain crosstalk = sphere_response(hz, span_deg / 2 + 90, radius_m);
        const Gain wanted_ratio = db_to_gain(-extra_shade_db) *
                                  sphere_response(hz, virtual_surround_deg + 90, radius_m) /
                                  sphere_response(hz, virtual_surround_deg - 90, radius_m);
        const Gain error_of_near = crosstalk - wanted_ratio * direct;
        const Gain error_of_far = direct - wanted_ratio * crosstalk;
        mean.cross += weight * sway * std::conj(error_of_far) * error_of_near;
        mean.far_power += weight * std::norm(error_of_far);
        mean.ear_coherence += weight * sway * 2 * (direct * std::conj(crosstalk)).real() /
                              (std::norm(direct) + std::norm(crosstalk));
    }
    return mean;
}

float regularisation(float hz) noexcept {
    constexpr float prohibitive = 1'000;
    const auto sixth_power = [](float x) { return squared(x * x * x); };
    return std::min(least_regularisation + sixth_power(cancelled_from_hz / std::max(hz, 1.0F)) +
                        sixth_power(hz / cancelled_to_hz),
                    prohibitive);
}

/// The causal r with the least error: Wiener's solution, by spectral factorisation.
FrequencyResponse far_over_near(std::span<const SeatStatistics> seat, float bin_hz,
                                DesignFft& fft) {
    std::vector<float> gains(seat.size());
    for (std::size_t k = 0; k < seat.size(); ++k) {
        gains[k] = std::sqrt(seat[k].far_power + regularisation(static_cast<float>(k) * bin_hz));
    }
    const FrequencyResponse factor = fft.minimum_phase(gains);
    FrequencyResponse ratio(seat.size());
    for (std::size_t k = 0; k < seat.size(); ++k) {
        ratio[k] = -seat[k].cross / std::conj(factor[k]);
    }
    std::vector<float> taps = fft.impulse_response(ratio);
    taps.resize(taps.size() / 2);  // The second half is before time zero.
    ratio = fft.frequency_response(taps);
    std::ranges::transform(ratio, factor, ratio.begin(), std::divides());
    return ratio;
}

/// Gives the ears the power that the near speaker alone would, as far as the boost allows.
float near_gain(float hz, Gain ratio, float ear_coherence) noexcept {
    const float octaves = std::log2(std::max(hz / boosted_from_hz, 1.0F));
    const float boost = squared(db_to_gain(largest_boost_db * std::min(octaves, 1.0F)));
    const float from_speakers = 1 + std::norm(ratio);
    const float at_ears = from_speakers + 2 * ear_coherence * ratio.real();
    return 1 / std::sqrt(std::max(at_ears, from_speakers / boost));
}

}  // namespace

std::vector<CrosstalkFilters> design_crosstalk_filters(const Timing& timing,
                                                       std::span<const float> spans_deg) {
    const std::size_t length = timing.frames(crosstalk_filter_ms);
    const std::size_t size = std::bit_ceil(3 * length);
    const float bin_hz = timing.rate() / static_cast<float>(size);
    DesignFft fft(size);
    const auto taps_of = [&](const FrequencyResponse& bins) {
        std::vector<float> taps = fft.impulse_response(bins);
        truncate_with_fade(taps, length, length / 4);
        return taps;
    };

    std::vector<CrosstalkFilters> filters;
    std::vector<SeatStatistics> seat(size / 2 + 1);
    std::vector<float> gains(seat.size());
    for (const float span_deg : spans_deg) {
        for (std::size_t k = 0; k < seat.size(); ++k) {
            seat[k] = seat_statistics(static_cast<float>(k) * bin_hz, span_deg);
        }
        FrequencyResponse far = far_over_near(seat, bin_hz, fft);
        for (std::size_t k = 0; k < seat.size(); ++k) {
            gains[k] = near_gain(static_cast<float>(k) * bin_hz, far[k], seat[k].ear_coherence);
        }
        const FrequencyResponse near = fft.minimum_phase(gains);
        std::ranges::transform(far, near, far.begin(), std::multiplies());
        filters.push_back({taps_of(near), taps_of(far)});
    }
    return filters;
}

}  // namespace upmix
