#include "dsp/transients/transient_detector.hpp"

#include "dsp/core/fast_math.hpp"
#include "dsp/core/units.hpp"
#include "dsp/core/vectors.hpp"

namespace upmix {

TransientDetector::TransientDetector(int sample_rate, std::size_t slot, Simd simd,
                                     const Tuning& tuning)
    : simd_(simd), tuning_(tuning.attacks) {
    const auto rate = static_cast<float>(sample_rate);
    const float slot_ms = 1000 * static_cast<float>(slot) / rate;
    flat_weight_ = squared(2 * pi * tuning_.emphasis_hz / rate);
    background_forgetting_ = forgetting_factor(slot_ms, tuning_.background_ms);
    peak_forgetting_ = forgetting_factor(slot_ms, tuning_.peak_ms);
    age_per_slot_ = slot_ms / tuning_.longest_region_ms;
}

TransientDetector::Verdict TransientDetector::process(std::span<const float> left,
                                                      std::span<const float> right) noexcept {
    State& s = state_;
    const float level = weighted_energy(left, right);
    const bool leap = level > tuning_.onset_ratio * greater(s.background, s.peak) + least_power;
    const bool onset = leap && s.age >= 1;
    if (leap) {
        s.age = 0;
    } else if (level < tuning_.release_ratio * s.background) {
        s.age = 1;
    } else if (s.age < 1) {
        s.age += age_per_slot_;
    }
    if (s.age >= 1) {
        s.background = level + background_forgetting_ * (s.background - level);
    }
    s.peak = greater(level, peak_forgetting_ * s.peak);
    return {onset, rising(1 - s.age, 0, tuning_.fading_part)};
}

// By Parseval's theorem this is a sum of the spectrum's powers, weighted towards the treble.
float TransientDetector::weighted_energy(std::span<const float> left,
                                         std::span<const float> right) const noexcept {
    float energy = 0;
    with_vectors(simd_, [&](auto v) {
        typename decltype(v)::Floats slopes{};
        typename decltype(v)::Floats levels{};
        for (std::size_t n = 1; n < left.size(); n += v.width) {
            const auto in_left = v.load(&left[n]);
            const auto in_right = v.load(&right[n]);
            const auto left_slope = in_left - v.load(&left[n - 1]);
            const auto right_slope = in_right - v.load(&right[n - 1]);
            slopes += left_slope * left_slope + right_slope * right_slope;
            levels += in_left * in_left + in_right * in_right;
        }
        energy = v.sum(slopes + flat_weight_ * levels);
    });
    return energy;
}

}  // namespace upmix
