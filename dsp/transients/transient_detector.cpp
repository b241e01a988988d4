#include "dsp/transients/transient_detector.hpp"

#include <algorithm>
#include <numeric>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/units.hpp"

namespace upmix {
namespace {

/// Above it the weighting rises 6 dB an octave. Lower hears hi-hats better, higher kick drums.
constexpr float emphasis_hz = 1000.0F;
/// The leap in power that starts a region. Lower finds soft attacks, and more false ones.
constexpr float onset_ratio = 4.0F;
/// A region ends once its power is within this of the background.
constexpr float release_ratio = 1.5F;
constexpr float background_ms = 20.0F;
/// Shorter finds a weak hit sooner after a strong one, but takes a low voice for a drum roll.
constexpr float peak_ms = 8.0F;
/// What sounds for longer is a note, and goes back to the steady signal.
constexpr float longest_region_ms = 30.0F;
/// The last part of the longest region, over which it fades.
constexpr float fading_part = 0.5F;

}  // namespace

TransientDetector::TransientDetector(int sample_rate, std::size_t slot, Simd simd) : simd_(simd) {
    const auto rate = static_cast<float>(sample_rate);
    const float slot_ms = 1000 * static_cast<float>(slot) / rate;
    flat_weight_ = squared(2 * pi * emphasis_hz / rate);
    background_retention_ = retention(slot_ms, background_ms);
    peak_retention_ = retention(slot_ms, peak_ms);
    age_per_slot_ = slot_ms / longest_region_ms;
}

TransientDetector::Verdict TransientDetector::process(std::span<const float> left,
                                                      std::span<const float> right) noexcept {
    State& s = state_;
    float level = 0;
    vectorised(simd_, [&] {
        level = weighted_energy(left, s.last_sample[0]) + weighted_energy(right, s.last_sample[1]);
    });
    const bool leap = level > onset_ratio * greater(s.background, s.peak) + least_power;
    const bool onset = leap && s.age >= 1;
    if (leap) {
        s.age = 0;
    } else if (level < release_ratio * s.background) {
        s.age = 1;
    } else if (s.age < 1) {
        s.age += age_per_slot_;
    }
    if (s.age >= 1) {
        s.background = level + background_retention_ * (s.background - level);
    }
    s.peak = greater(level, peak_retention_ * s.peak);
    return {onset, rising(1 - s.age, 0, fading_part)};
}

// By Parseval's theorem this is a sum of the spectrum's powers, weighted towards the treble.
float TransientDetector::weighted_energy(std::span<const float> slot, float& last) const noexcept {
    // The first sample's predecessor lies in the last slot. The loop takes the others a whole
    // vector at a time, as all slots are multiples of eight.
    constexpr std::size_t head = 8;
    std::array<float, head> before{last};
    std::copy_n(slot.begin(), head - 1, before.begin() + 1);
    std::array<float, head> sums{};
    const auto add = [&sums, flat = flat_weight_](const float* now, const float* earlier) {
#pragma omp simd
        for (std::size_t n = 0; n < head; ++n) {
            sums[n] += squared(now[n] - earlier[n]) + flat * squared(now[n]);
        }
    };
    add(slot.data(), before.data());
    for (std::size_t at = head; at < slot.size(); at += head) {
        add(&slot[at], &slot[at - 1]);
    }
    last = slot.back();
    return std::reduce(sums.begin(), sums.end());
}

}  // namespace upmix
