#include "dsp/native/native_path.hpp"

#include <algorithm>
#include <utility>

#include "dsp/core/units.hpp"

namespace upmix {

NativePath::NativePath(const Timing& timing, const Layout& from, const Layout& to,
                       const Parameters& parameters, Simd simd)
    : simd_(simd),
      from_(&from),
      has_subwoofer_(to.has(Speaker::lfe)),
      newest_(from.size(), timing.hop),
      previous_(from.size(), timing.hop),
      fold_(timing, from, to,
            parameters.downmix.exact ? DownmixMethod::passive : parameters.downmix.method, simd),
      stft_(timing, from.size(), to.size(), simd),
      input_spectra_(from.size(), timing.bins()),
      output_spectra_(to.size(), timing.bins()) {
    for (const Placement& place : from.channels) {
        levels_.emplace_back(timing, level(place.speaker, parameters));
    }
    if (from.has(Speaker::front_left) && parameters.upmix_input != UpmixInput::always) {
        phantom_.emplace(timing, from, parameters.centre, simd);
    }
}

void NativePath::process(const Block& input, ChannelSet active, Block& speakers) noexcept {
    take(input);
    const bool scaling = phantom_ && !phantom_->neutral();
    const bool spectral = scaling || fold_.needs_spectra(active);
    if (spectral) {
        if (!stft_running_) {
            stft_.analyse(previous_, ChannelSet().set(), input_spectra_);
            fold_.reset();
        }
        stft_.analyse(newest_, active, input_spectra_);
        // A first, neutral frame joins on to the direct output without a step.
        if (scaling && stft_running_) {
            phantom_->process(input_spectra_);
        }
        fold_.process(input_spectra_, active, output_spectra_);
        stft_.synthesise(output_spectra_, speakers);
    }
    if (!spectral || !stft_running_) {
        fold_.process(previous_, active, speakers);
    }
    stft_running_ = spectral;
}

void NativePath::take(const Block& input) noexcept {
    std::swap(newest_, previous_);
    for (std::size_t channel = 0; channel < levels_.size(); ++channel) {
        std::ranges::copy(input[channel], newest_[channel].begin());
        scale(newest_[channel], levels_[channel].next(), simd_);
    }
}

float NativePath::level(Speaker speaker, const Parameters& parameters) const noexcept {
    if (is_front_pair(speaker)) {
        return parameters.upmix_input == UpmixInput::always ? 0 : 1;
    }
    if (speaker == Speaker::centre) {
        return centred_gain(parameters.centre);
    }
    if (speaker == Speaker::lfe) {
        // BS.775 leaves the LFE channel out of a downmix.
        const bool dropped = parameters.downmix.exact && !has_subwoofer_;
        return dropped ? 0 : db_to_gain(parameters.bass.gain_db);
    }
    return db_to_gain(parameters.surround.gain_db);
}

void NativePath::set_parameters(const Parameters& parameters) noexcept {
    for (std::size_t channel = 0; channel < levels_.size(); ++channel) {
        levels_[channel].set_target(level(from_->channels[channel].speaker, parameters));
    }
    if (phantom_) {
        phantom_->set_parameters(parameters.centre);
    }
}

void NativePath::reset() noexcept {
    for (Ramp& level : levels_) {
        level.finish();
    }
    newest_.clear();
    fold_.reset();
    if (phantom_) {
        phantom_->reset();
    }
    stft_.reset();
    stft_running_ = true;
}

}  // namespace upmix
