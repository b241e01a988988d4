#include "dsp/upmix_path.hpp"

#include <algorithm>

#include "dsp/core/levels.hpp"
#include "dsp/core/ramp.hpp"
#include "dsp/core/units.hpp"
#include "dsp/optional_stage.hpp"

namespace upmix {

UpmixPath::UpmixPath(const Timing& timing, const PathPlan& plan, Simd simd, const Tuning& tuning)
    : simd_(simd),
      layout_(plan.speakers),
      stereo_(2, timing.hop),
      separator_(timing, plan.parameters, demand_for(*layout_, plan.parameters),
                 layout_->has(Speaker::lfe) && plan.parameters.bass.mode != BassMode::off, simd,
                 tuning),
      renderer_(timing, *layout_, plan.parameters, simd, tuning) {
    if (plan.parameters.downmix.exact) {
        exact_.emplace(timing, *layout_, simd);
    }
    // A virtual speaker has no ceiling.
    if (layout_->has(Speaker::centre) && !plan.is_virtual) {
        centre_spill_.emplace(timing, *layout_, plan.parameters, simd, tuning);
    }
    if (layout_->count(Zone::surround) > 0 && !plan.is_virtual) {
        surround_spill_.emplace(timing, *layout_, plan.parameters, simd, tuning);
    }
}

void UpmixPath::steer(const Block& input, VoiceStem& voice) noexcept {
    const Block& stereo = stereo_of(input);
    if (exact_) {
        exact_->remember(stereo);
    }
    separator_.analyse(stereo, voice);
}

void UpmixPath::render(Block& speakers) noexcept {
    renderer_.process(separator_.separate(), speakers);
    if (surround_spill_) {
        surround_spill_->process(speakers);
    }
    if (exact_) {
        exact_->replace_fronts(speakers);
    }
    if (centre_spill_) {
        centre_spill_->process(speakers);
    }
}

void UpmixPath::measure(const Block& speakers, float weight, SoundField& field) const noexcept {
    const VoicePlacement voice = separator_.voice_placement();
    std::array<float, speaker_count> voice_shares{};
    voice_shares[index(Speaker::front_left)] = voice.left;
    voice_shares[index(Speaker::front_right)] = voice.right;
    voice_shares[index(Speaker::centre)] = voice.centre;
    for (std::size_t channel = 0; channel < layout_->size(); ++channel) {
        const Speaker speaker = layout_->channels[channel].speaker;
        if (speaker == Speaker::lfe) {
            continue;
        }
        const float energy = dot_product(speakers[channel], speakers[channel], simd_);
        const float ambience = std::min(energy, renderer_.ambience_energy(channel));
        const float voice_share = voice_shares[index(speaker)];
        SpeakerSound& sound = field.speakers[index(speaker)];
        sound.voice += weight * voice_share * energy;
        sound.direct += weight * (1 - voice_share) * (energy - ambience);
        sound.ambience += weight * ambience;
    }
}

const Block& UpmixPath::stereo_of(const Block& input) noexcept {
    if (input.channels() == 2) {
        return input;
    }
    const bool mono = input.channels() == 1;
    for (std::size_t side = 0; side < 2; ++side) {
        std::ranges::copy(input[mono ? 0 : side], stereo_[side].begin());
        scale(stereo_[side], Glide::steady(mono ? sqrt_half : 1), simd_);
    }
    return stereo_;
}

void UpmixPath::set_parameters(const Parameters& parameters) noexcept {
    separator_.set_parameters(parameters, demand_for(*layout_, parameters));
    renderer_.set_parameters(parameters);
    if (surround_spill_) {
        surround_spill_->set_parameters(parameters);
    }
    if (centre_spill_) {
        centre_spill_->set_parameters(parameters);
    }
}

void UpmixPath::reset() noexcept {
    separator_.reset();
    renderer_.reset();
    reset_if_on(exact_, surround_spill_, centre_spill_);
}

}  // namespace upmix
