#include "dsp/decorrelation/mono_widener.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/core/units.hpp"

namespace upmix {
namespace {

// The last of the reverb's voices, which no surround speaker uses.
constexpr std::size_t widener_voice = SubbandReverb::voice_count - 1;

// Far below any audio. It keeps silence from being divided by zero.
constexpr float widener_silence = 1e-30F;

}  // namespace

MonoWidener::MonoWidener(const Timing& timing, float width, Simd simd, const Tuning& tuning)
    : simd_(simd),
      tuning_(tuning.widener),
      slot_ms_(timing.slot_ms()),
      gain_step_(1 - forgetting_factor(slot_ms_, tuning_.copy_glide_ms)),
      level_step_(1 - forgetting_factor(slot_ms_, tuning_.recent_level_ms)),
      loudness_step_(1 - forgetting_factor(slot_ms_, tuning_.loudness_ms)),
      scratch_(2, timing.hop),
      mid_analyser_(timing.slot, timing.hop, simd),
      side_analyser_(timing.slot, timing.hop, simd),
      reverb_(timing, widener_voice, Attacks::drop, simd, tuning),
      synthesiser_(timing.slot, simd),
      mid_(timing.hop / timing.slot, timing.slot),
      side_(mid_),
      copy_(mid_),
      mid_power_(timing.slot),
      side_power_(timing.slot),
      copy_gain_(timing.slot) {
    set_width(width);
}

void MonoWidener::set_width(float width) noexcept {
    const float coherence = 1 - width;
    side_over_mid_ = (1 - coherence) / (1 + coherence);
}

void MonoWidener::process(Block& stereo) noexcept {
    vectorised(simd_, [&] {
        const std::size_t frames = stereo.frames();
        const float* left = stereo[0].data();
        const float* right = stereo[1].data();
        float* mid = scratch_[0].data();
        float* side = scratch_[1].data();
#pragma omp simd
        for (std::size_t n = 0; n < frames; ++n) {
            mid[n] = (left[n] + right[n]) / 2;
            side[n] = (left[n] - right[n]) / 2;
        }
    });
    mid_analyser_.process(scratch_[0], mid_);
    side_analyser_.process(scratch_[1], side_);
    reverb_.process(mid_, copy_);
    vectorised(simd_, [&] {
        for (std::size_t slot = 0; slot < mid_.slots(); ++slot) {
            follow_segment(slot);
            scale_copy(slot);
        }
    });
    synthesiser_.process(copy_, scratch_[0]);
    vectorised(simd_, [&] { mix(stereo); });
}

void MonoWidener::follow_segment(std::size_t slot) noexcept {
    const std::size_t bands = mid_.bands();
    const float* mid_re = mid_.re[slot].data();
    const float* mid_im = mid_.im[slot].data();
    const float* side_re = side_.re[slot].data();
    const float* side_im = side_.im[slot].data();
    float power = 0;
#pragma omp simd reduction(+ : power)
    for (std::size_t k = 0; k < bands; ++k) {
        power += mid_re[k] * mid_re[k] + mid_im[k] * mid_im[k] + side_re[k] * side_re[k] +
                 side_im[k] * side_im[k];
    }
    const bool border = power > tuning_.border_ratio * level_ &&
                        segment_slots_ * slot_ms_ > tuning_.shortest_segment_ms;
    level_ += level_step_ * (power - level_);
    segment_slots_ =
        border ? 1 : std::min(segment_slots_ + 1, tuning_.longest_segment_ms / slot_ms_);

    const float step = 1 / segment_slots_;
    float* mid = mid_power_.data();
    float* side = side_power_.data();
#pragma omp simd
    for (std::size_t k = 0; k < bands; ++k) {
        mid[k] += step * (mid_re[k] * mid_re[k] + mid_im[k] * mid_im[k] - mid[k]);
        side[k] += step * (side_re[k] * side_re[k] + side_im[k] * side_im[k] - side[k]);
    }
}

void MonoWidener::scale_copy(std::size_t slot) noexcept {
    const std::size_t bands = copy_.bands();
    const float wanted = side_over_mid_;
    const float bias = 1 + tuning_.standard_errors / std::sqrt(segment_slots_);
    const float step = gain_step_;
    const float* mid = mid_power_.data();
    const float* side = side_power_.data();
    float* gain = copy_gain_.data();
    float* re = copy_.re[slot].data();
    float* im = copy_.im[slot].data();
    float input = 0;
    float added = 0;
#pragma omp simd reduction(+ : input, added)
    for (std::size_t k = 0; k < bands; ++k) {
        const float shortfall = wanted * mid[k] - bias * side[k];
        const float missing = shortfall > 0 ? shortfall : 0;
        gain[k] += step * (std::sqrt(missing / (mid[k] + widener_silence)) - gain[k]);
        re[k] *= gain[k];
        im[k] *= gain[k];
        input += mid[k] + side[k];
        added += missing;
    }
    input_power_ += loudness_step_ * (input - input_power_);
    added_power_ += loudness_step_ * (added - added_power_);
}

void MonoWidener::mix(Block& stereo) noexcept {
    const auto frames = static_cast<int>(stereo.frames());
    const float from = output_gain_;
    output_gain_ = 1 / std::sqrt(1 + added_power_ / (input_power_ + widener_silence));
    const float slope = (output_gain_ - from) / static_cast<float>(frames);
    const float* copy = scratch_[0].data();
    float* left = stereo[0].data();
    float* right = stereo[1].data();
#pragma omp simd
    for (int n = 0; n < frames; ++n) {
        const float gain = from + slope * static_cast<float>(n + 1);
        left[n] = gain * (left[n] + copy[n]);
        right[n] = gain * (right[n] - copy[n]);
    }
}

void MonoWidener::reset() noexcept {
    mid_analyser_.reset();
    side_analyser_.reset();
    reverb_.reset();
    synthesiser_.reset();
    clear(mid_power_);
    clear(side_power_);
    clear(copy_gain_);
    segment_slots_ = level_ = input_power_ = added_power_ = 0;
    output_gain_ = 1;
}

}  // namespace upmix
