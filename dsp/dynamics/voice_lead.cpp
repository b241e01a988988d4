#include "dsp/dynamics/voice_lead.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/units.hpp"

namespace upmix {
namespace {

/// The lead is that of about the last sentence.
constexpr float lead_memory_ms = 1500;
/// The background that shares a band with the voice passes with it, and the voice's weakest sounds
/// go down with the background. So a decibel of lead takes this much lowering.
constexpr float lowering_per_lead = 2;
/// Any deeper adds no lead, and only bares the model's errors.
constexpr float deepest_lowering_db = 20;
/// A lead beyond this says no more, and would be slow to leave the mean.
constexpr float widest_lead_db = 30;
/// A new voice counts as having been clear for this long, so a soft first sound lowers nothing.
constexpr float clear_prior_ms = 60;
/// Within a syllable, and without a click.
constexpr float fastest_ducking_db_per_s = 200;

}  // namespace

void VoiceBalance::add(const VoiceBalance& other) noexcept {
    voice += other.voice;
    background += other.background;
    activity = std::max(activity, other.activity);
    presence = std::max(presence, other.presence);
}

VoiceLead::VoiceLead(const Timing& timing) noexcept
    : forgetting_(forgetting_factor(timing.hop_ms(), lead_memory_ms)),
      prior_weight_(clear_prior_ms / timing.hop_ms()),
      greatest_step_db_(fastest_ducking_db_per_s * timing.hop_ms() / 1000) {
    reset();
}

void VoiceLead::process(const VoiceBalance& frame, float lead_db, float voice_gain_db) noexcept {
    float needed_db = 0;
    if (lead_db > 0 && frame.presence > 0) {
        measure(frame);
        needed_db = lowering_per_lead * (lead_db - heard_db_) - std::max(voice_gain_db, 0.0F);
    } else {
        forget_voice();
    }
    lowering_db_ = clamped(frame.presence * clamped(needed_db, 0, deepest_lowering_db),
                           lowering_db_ - greatest_step_db_, lowering_db_ + greatest_step_db_);
}

void VoiceLead::reset() noexcept {
    forget_voice();
    lowering_db_ = 0;
}

void VoiceLead::forget_voice() noexcept {
    voice_ = background_ = 0;
    weights_ = prior_weight_;
    heard_db_ = widest_lead_db;
}

void VoiceLead::measure(const VoiceBalance& frame) noexcept {
    const float weight = squared(frame.activity) * frame.presence;
    voice_ = forgetting_ * voice_ + weight * frame.voice;
    background_ = forgetting_ * background_ + weight * frame.background;
    weights_ = forgetting_ * weights_ + weight;
    if (weight > 0) {
        const float ratio = (voice_ + least_power) / (background_ + least_power);
        const float now_db = clamped(10 * std::log10(ratio), -widest_lead_db, widest_lead_db);
        heard_db_ += (now_db - heard_db_) * weight / weights_;
    }
}

float VoiceLead::background_gain() const noexcept {
    return lowering_db_ > 0 ? fast_pow(10, -lowering_db_ / 20) : 1;
}

}  // namespace upmix
