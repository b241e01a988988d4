#include "dsp/voice/voice_features.hpp"

#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>

#include "dsp/core/fast_math.hpp"

namespace upmix::voice {
namespace {

constexpr float slow_step = 0.01F;    // What a mean takes from each hop: about a second,
constexpr float medium_step = 0.08F;  // about 130 ms,
constexpr float fast_step = 0.3F;     // and about 30 ms.

// Powers, relative to the running level.
constexpr float band_floor = 1e-7F;
constexpr float silent_hop = 1e-4F;
constexpr float log_of_typical_band = -8;

constexpr float least_side_ratio = 1e-3F;
/// A mean phase rotation with less power than this has no reliable direction.
constexpr float least_drift = 0.01F;
/// The present hop's weight in a slow mean that has heard nothing.
constexpr float prior_weight = 1e-6F;

// These bring the logarithms to about unit size.
constexpr float level_scale = 0.3F;
constexpr float novelty_scale = 0.4F;
constexpr float most_novelty = 4;
constexpr float rise_scale = 0.5F;
constexpr float onset_scale = 2;
constexpr float swell_scale = 1.5F;
constexpr float surprise_scale = 0.5F;
constexpr float least_surprise = 1e-3F;
constexpr float most_surprise = 10;

/// Within 1e-5 for a positive normal number, and it vectorises.
float natural_log(float x) noexcept {
    constexpr int mantissa_bits = 23;
    // x = m * 2^octave with m within a half octave of 1, and ln m = 2 artanh((m-1) / (m+1)).
    const auto bits = std::bit_cast<std::int32_t>(x);
    const auto lowest = std::bit_cast<std::int32_t>(std::numbers::sqrt2_v<float> / 2);
    const std::int32_t octave = (bits - lowest) >> mantissa_bits;
    const auto m = std::bit_cast<float>(bits - octave * (1 << mantissa_bits));
    const float t = (m - 1) / (m + 1);
    return static_cast<float>(octave) * std::numbers::ln2_v<float> +
           t * (2 + t * t * (2.F / 3 + t * t * 0.4F));
}

float log_side_ratio(float mid, float side, float floor) noexcept {
    const float least = least_side_ratio * (mid + side) + floor;
    return level_scale * natural_log((side + least) / (mid + least));
}

float followed(float& mean, float x, float step) noexcept {
    return mean += step * (x - mean);
}

}  // namespace

const Features& FeatureExtractor::process(const Frame& frame) noexcept {
    vectorised(simd_, [&] {
        const Level level = follow_level(frame.power);
        describe_powers(frame.power, level);
        describe_phases(frame, level.floor);
        describe_surprise(frame, level.floor);
    });
    return features_;
}

FeatureExtractor::Level FeatureExtractor::follow_level(const MidSide& power) noexcept {
    float total = 0;
#pragma omp simd reduction(+ : total)
    for (std::size_t band = 0; band < band_count; ++band) {
        total += power.mid[band] + power.side[band];
    }
    const float recent = followed(slow_power_, total, slow_step);
    const float heard = total / (total + silent_hop * recent + least_power);
    const float weight = followed(slow_heard_, heard, slow_step) + prior_weight;
    const float level = recent / weight + least_power;
    return {natural_log(level), band_floor * level, heard, 1 / weight};
}

void FeatureExtractor::describe_powers(const MidSide& power, Level level) noexcept {
    const auto slow_mean = [level](float& sum, float x) {
        return (followed(sum, level.heard * x, slow_step) + prior_weight * x) * level.mean_weight;
    };
    PerBand loudness;
    UPMIX_INDEPENDENT_ITERATIONS
    for (std::size_t band = 0; band < band_count; ++band) {
        const float mid = power.mid[band];
        const float side = power.side[band];
        loudness[band] = natural_log(mid + level.floor);
        const float relative =
            level_scale * (loudness[band] - level.log_power - log_of_typical_band);
        const float ratio = log_side_ratio(mid, side, level.floor);
        const float novelty = loudness[band] - slow_mean(slow_loudness_[band], loudness[band]);

        features_[feature::onset][band] =
            onset_scale * (relative - features_[feature::level][band]);
        features_[feature::level][band] = relative;
        features_[feature::swell][band] =
            swell_scale * (relative - followed(medium_level_[band], relative, medium_step));
        features_[feature::novelty][band] =
            clamped(novelty_scale * novelty, -most_novelty, most_novelty);
        features_[feature::side_ratio][band] = ratio;
        features_[feature::slow_side_ratio][band] = slow_mean(slow_side_ratio_[band], ratio);
        features_[feature::fast_side_ratio][band] =
            log_side_ratio(followed(fast_power_.mid[band], mid, fast_step),
                           followed(fast_power_.side[band], side, fast_step), level.floor);
    }
#pragma omp simd
    for (std::size_t band = 1; band < band_count; ++band) {
        const float rise = rise_scale * (loudness[band] - loudness[band - 1]);
        features_[feature::rise_from_below][band] = rise;
        features_[feature::rise_to_above][band - 1] = rise;
    }
}

// A steady partial turns by the same angle each hop. A voice's partials glide.
void FeatureExtractor::describe_phases(const Frame& frame, float floor) noexcept {
    // A partial in the middle of an odd bin makes half a turn.
    static constexpr PerSingle parity = [] {
        PerSingle signs{};
        for (std::size_t bin = 0; bin < single_bins; ++bin) {
            signs[bin] = bin % 2 == 0 ? 1 : -1;
        }
        return signs;
    }();
    UPMIX_INDEPENDENT_ITERATIONS
    for (std::size_t bin = 0; bin < single_bins; ++bin) {
        const float to_unit = 1 / std::sqrt(frame.power.mid[bin] + floor);
        const float re = frame.mid_re[bin] * to_unit;
        const float im = frame.mid_im[bin] * to_unit;
        const float turn_re = re * phase_re_[bin] + im * phase_im_[bin];
        const float turn_im = im * phase_re_[bin] - re * phase_im_[bin];
        const float steadiness = turn_re * turn_re_[bin] + turn_im * turn_im_[bin];

        features_[feature::steadiness][bin] = steadiness;
        features_[feature::glide][bin] = turn_im * turn_re_[bin] - turn_re * turn_im_[bin];
        features_[feature::detuning][bin] = parity[bin] * turn_im;
        features_[feature::tuning][bin] = parity[bin] * turn_re;
        followed(features_[feature::fast_steadiness][bin], 2 * steadiness, fast_step);
        phase_re_[bin] = re;
        phase_im_[bin] = im;
        turn_re_[bin] = turn_re;
        turn_im_[bin] = turn_im;
    }
}

// Each bin is expected to be the last hop's, turned as it has lately been turning.
void FeatureExtractor::describe_surprise(const Frame& frame, float floor) noexcept {
    UPMIX_INDEPENDENT_ITERATIONS
    for (std::size_t bin = 0; bin < single_bins; ++bin) {
        const float re = frame.mid_re[bin];
        const float im = frame.mid_im[bin];
        const float missed = squared(re - expected_re_[bin]) + squared(im - expected_im_[bin]);
        const float share = (missed + floor) / (frame.power.mid[bin] + floor);
        features_[feature::surprise][bin] =
            surprise_scale * natural_log(clamped(share, least_surprise, most_surprise));

        const float drift_re = followed(drift_re_[bin], turn_re_[bin], medium_step);
        const float drift_im = followed(drift_im_[bin], turn_im_[bin], medium_step);
        const float to_unit = 1 / std::sqrt(squared(drift_re) + squared(drift_im) + least_drift);
        expected_re_[bin] = (re * drift_re - im * drift_im) * to_unit;
        expected_im_[bin] = (re * drift_im + im * drift_re) * to_unit;
    }
}

}  // namespace upmix::voice
