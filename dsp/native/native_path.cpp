#include "dsp/native/native_path.hpp"

#include <algorithm>
#include <utility>

#include "dsp/core/units.hpp"
#include "dsp/dynamics/loudness_meter.hpp"
#include "dsp/optional_stage.hpp"

namespace upmix {

NativePath::NativePath(const Timing& timing, const Layout& from, const Layout& to,
                       const Parameters& parameters, Simd simd, const Tuning& tuning)
    : simd_(simd),
      from_(&from),
      has_subwoofer_(to.has(Speaker::lfe)),
      newest_(from.size(), timing.hop),
      previous_(from.size(), timing.hop),
      fold_(timing, from, to, parameters.downmix, simd),
      loudness_weights_(k_weights(timing)),
      leads_(parameters.voice.lead_db > 0),
      stft_(timing, from.size(), to.size(), simd),
      input_spectra_(from.size(), timing.bins()),
      output_spectra_(to.size(), timing.bins()) {
    for (const Placement& place : from.channels) {
        levels_.emplace_back(timing, level(place, parameters));
    }
    if (from.has(Speaker::front_left) && parameters.upmix_input != UpmixInput::always) {
        phantom_.emplace(timing, from, parameters.centre, simd, tuning);
        front_voice_.emplace(timing, parameters.voice, simd, tuning);
    }
    if (from.has(Speaker::centre)) {
        centre_voice_.emplace(timing, parameters.voice, simd, tuning);
    }
    if (parameters.expand_input && from.count(Zone::surround) > 0) {
        expanders_ = AmbienceExpander::for_layout(timing, to, parameters, simd, tuning);
    }
}

void NativePath::process(const Block& input, ChannelSet active, bool heard,
                         Block& speakers) noexcept {
    take(input);
    bool expanding = false;
    for (AmbienceExpander& expander : expanders_) {
        expanding |= expander.plan(heard ? fold_.speakers_of(active) : ChannelSet());
    }
    const bool spectral = heard && (scales() || expanding || fold_.needs_spectra(active));
    if (spectral) {
        if (!stft_running_) {
            stft_.analyse(previous_, ChannelSet().set(), input_spectra_);
            fold_.reset();
        }
        stft_.analyse(newest_, active, input_spectra_);
        // A first, neutral frame joins on to the direct output without a step.
        if (stft_running_) {
            scale_spectra(active);
        }
        fold_.process(input_spectra_, active, output_spectra_);
        for (std::size_t n = 0; n < expanders_.size() && stft_running_; ++n) {
            expanders_[n].extract(output_spectra_);
        }
        stft_.synthesise(output_spectra_, speakers);
    }
    if (spectral && stft_running_) {
        for (AmbienceExpander& expander : expanders_) {
            expander.fill(speakers);
        }
    } else {
        fold_.process(previous_, active, speakers);
    }
    stft_running_ = spectral;
}

bool NativePath::scales() const noexcept {
    const auto acts = [](const auto& stage) { return stage && !stage->neutral(); };
    return leads_ || background_gain_ != 1 || acts(phantom_) || acts(front_voice_) ||
           acts(centre_voice_);
}

void NativePath::scale_spectra(ChannelSet active) noexcept {
    const auto wanted = [](std::optional<VoiceStem>& voice, bool sounding) {
        if (voice && !sounding) {
            voice->reset();
        } else if (voice && voice->neutral()) {
            voice->skip();
        }
        return voice && sounding && !voice->neutral();
    };
    if (wanted(front_voice_, active[0] || active[1])) {
        SpectrumPair& fronts = input_spectra_.pairs().front();
        front_voice_->detect(newest_[0], newest_[1], fronts);
        front_voice_->scale(fronts);
    }
    const std::size_t centre = from_->channel_of(Speaker::centre).value_or(0);
    if (wanted(centre_voice_, active[centre])) {
        centre_voice_->detect(newest_[centre], input_spectra_[centre]);
        centre_voice_->scale(input_spectra_[centre]);
    }
    if (leads_ || background_gain_ != 1) {
        duck_other_channels(active);
    }
    if (phantom_ && !phantom_->neutral()) {
        phantom_->process(input_spectra_);
    }
}

void NativePath::duck_other_channels(ChannelSet active) noexcept {
    for (std::size_t channel = 0; channel < from_->size(); ++channel) {
        const Placement& place = from_->channels[channel];
        if (!active[channel] || place.zone() == Zone::front || place.zone() == Zone::centre) {
            continue;
        }
        Spectrum& spectrum = input_spectra_[channel];
        // Loudness leaves the LFE channel out.
        const float weight = place.zone() == Zone::lfe ? 0 : channel_weight(place);
        vectorised(simd_, [&, gain = background_gain_] {
            const std::span<const float> weights = loudness_weights_;
            float power = 0;
#pragma omp simd reduction(+ : power)
            for (std::size_t k = 0; k < weights.size(); ++k) {
                power += weights[k] * spectrum.power(k);
                spectrum.scale(k, gain);
            }
            other_channels_power_ += weight * power;
        });
    }
}

VoiceBalance NativePath::take_balance() noexcept {
    VoiceBalance balance{.background = std::exchange(other_channels_power_, 0.0F)};
    for (std::optional<VoiceStem>* voice : {&front_voice_, &centre_voice_}) {
        if (*voice) {
            balance.add((*voice)->take_balance());
        }
    }
    return balance;
}

void NativePath::duck(float background_gain) noexcept {
    background_gain_ = background_gain;
    for (std::optional<VoiceStem>* voice : {&front_voice_, &centre_voice_}) {
        if (*voice) {
            (*voice)->duck(background_gain);
        }
    }
}

void NativePath::take(const Block& input) noexcept {
    std::swap(newest_, previous_);
    for (std::size_t channel = 0; channel < levels_.size(); ++channel) {
        std::ranges::copy(input[channel], newest_[channel].begin());
        scale(newest_[channel], levels_[channel].next(), simd_);
    }
}

float NativePath::level(const Placement& place, const Parameters& parameters) const noexcept {
    switch (place.zone()) {
        case Zone::front:
            return parameters.upmix_input == UpmixInput::always ? 0 : 1;
        case Zone::centre:
            return centred_gain(parameters.centre);
        case Zone::surround:
            return db_to_gain(parameters.surround.gain_db);
        case Zone::top:
            return db_to_gain(parameters.height.gain_db);
        case Zone::lfe:
            break;
    }
    // BS.775 leaves the LFE channel out of a downmix.
    return parameters.downmix.exact && !has_subwoofer_ ? 0 : db_to_gain(parameters.bass.gain_db);
}

void NativePath::set_parameters(const Parameters& parameters) noexcept {
    for (std::size_t channel = 0; channel < levels_.size(); ++channel) {
        levels_[channel].set_target(level(from_->channels[channel], parameters));
    }
    leads_ = parameters.voice.lead_db > 0;
    if (phantom_) {
        phantom_->set_parameters(parameters.centre);
        front_voice_->set_parameters(parameters.voice);
    }
    if (centre_voice_) {
        centre_voice_->set_parameters(parameters.voice);
    }
    for (AmbienceExpander& expander : expanders_) {
        expander.set_parameters(parameters);
    }
}

void NativePath::reset() noexcept {
    for (Ramp& level : levels_) {
        level.finish();
    }
    newest_.clear();
    other_channels_power_ = 0;
    fold_.reset();
    reset_if_on(phantom_, front_voice_, centre_voice_);
    std::ranges::for_each(expanders_, &AmbienceExpander::reset);
    stft_.reset();
    stft_running_ = true;
}

}  // namespace upmix
