#include "dsp/input_path.hpp"

#include <stdexcept>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/levels.hpp"
#include "dsp/optional_stage.hpp"

namespace upmix {
namespace {

/// The decorrelators are 100 dB down this long after their input ends.
constexpr float decorrelator_tail_ms = 150;
/// A path stays awake for this long after it has died away, so a pause between two sentences does
/// not cost it what it has learnt.
constexpr float rest_ms = 1000;

std::optional<BinauralRenderer> headphones_for(const Timing& timing, const Plan& plan,
                                               const Format& format) {
    if (!plan.binaural) {
        return std::nullopt;
    }
    if (!format.hrirs) {
        throw std::invalid_argument("headphones need head-related impulse responses");
    }
    return BinauralRenderer(timing, *plan.speakers, *format.hrirs, plan.parameters.headphones,
                            format.simd, format.binaural_cache.get());
}

// A frame's gains can spread a sound over the whole frame.
std::size_t speakers_tail(const Timing& timing, const Plan& plan) noexcept {
    const float ringing_ms = plan.parameters.surround.delay_ms + decorrelator_tail_ms;
    return 2 * timing.hop +
           (plan.upmix || plan.parameters.expand_input ? timing.frames(ringing_ms) : 0);
}

}  // namespace

InputPath::InputPath(const Timing& timing, const Layout& layout, const Format& format,
                     const Parameters& parameters, const Tuning& tuning)
    : simd_(format.simd),
      from_(&layout),
      to_(format.output),
      plan_(Plan::choose(layout, *to_, parameters)),
      headphones_(headphones_for(timing, plan_, format)),
      tail_(speakers_tail(timing, plan_) + (headphones_ ? headphones_->tail() : 0)),
      activity_(layout.size(), (tail_ + timing.frames(rest_ms)) / timing.hop + 1, simd_),
      input_(layout.size(), timing.hop),
      native_speakers_(plan_.native ? plan_.speakers->size() : 0, timing.hop),
      upmixed_speakers_(plan_.upmix ? plan_.speakers->size() : 0, timing.hop),
      virtual_speakers_(plan_.binaural ? plan_.speakers->size() : 0, timing.hop),
      ears_(plan_.binaural ? 2 : 0, timing.hop) {
    const Parameters& settings = plan_.parameters;
    if (plan_.native && settings.upmix_input == UpmixInput::when_padded) {
        padding_.emplace(timing, simd_);
    }
    if (plan_.native) {
        native_.emplace(timing, layout, *plan_.speakers, settings, simd_, tuning);
    }
    if (plan_.upmix) {
        upmix_.emplace(timing, plan_, simd_, tuning);
    }
    upmix_share_ = resting_upmix_share();
}

void InputPath::preview(std::size_t frames) noexcept {
    if (awake() && upmixing()) {
        sanitise(input_, simd_);
        upmix_->preview(input_, frames);
    }
}

void InputPath::steer() noexcept {
    sanitise(input_, simd_);
    const bool slept = !awake();
    active_ = activity_.process(input_);
    if (padding_) {
        upmix_share_ = padding_->process(input_);
    }
    if (!awake()) {
        return;
    }
    // A stage that slept still holds the audio from before.
    if (slept) {
        forget_audio();
    } else if (upmix_share_.from == 0 && upmix_share_.to > 0) {
        upmix_->reset();
    }
    if (native_) {
        const bool heard = !padding_ || upmix_share_ != Glide::steady(1);
        native_->process(input_, active_, heard, native_speakers_);
    }
    if (upmix_share_ != Glide::steady(0)) {
        upmix_->steer(input_);
    }
}

void InputPath::render(Block& mix, std::span<float> effects) noexcept {
    if (!awake()) {
        return;
    }
    if (!headphones_) {
        add_speakers(mix, effects);
        return;
    }
    virtual_speakers_.clear();
    const auto lfe = plan_.speakers->channel_of(Speaker::lfe);
    add_speakers(virtual_speakers_, lfe ? virtual_speakers_[*lfe] : effects);
    headphones_->process(virtual_speakers_, ears_);
    for (std::size_t ear = 0; ear < ears_.channels(); ++ear) {
        add_scaled(mix[ear], ears_[ear], Glide::steady(1), simd_);
    }
}

void InputPath::add_speakers(Block& speakers, std::span<float> effects) noexcept {
    if (upmix_share_ != Glide::steady(0)) {
        upmix_->render(upmixed_speakers_);
        for (std::size_t channel = 0; channel < speakers.channels(); ++channel) {
            add_scaled(speakers[channel], upmixed_speakers_[channel], upmix_share_, simd_);
        }
    }
    const Glide native_share =
        padding_ ? Glide{1 - upmix_share_.from, 1 - upmix_share_.to} : Glide::steady(1);
    for (std::size_t channel = 0; channel < native_speakers_.channels(); ++channel) {
        if (plan_.speakers->channels[channel].speaker == Speaker::lfe) {
            add_scaled(effects, native_speakers_[channel], Glide::steady(1), simd_);
        } else {
            add_scaled(speakers[channel], native_speakers_[channel], native_share, simd_);
        }
    }
}

void InputPath::measure(SoundField& field) const noexcept {
    if (!awake()) {
        return;
    }
    if (upmixing()) {
        upmix_->measure(upmixed_speakers_, squared(upmix_share_.to), field);
    }
    const float native_weight = padding_ ? squared(1 - upmix_share_.to) : 1;
    for (std::size_t channel = 0; channel < native_speakers_.channels(); ++channel) {
        const std::span<const float> samples = native_speakers_[channel];
        if (const Speaker speaker = plan_.speakers->channels[channel].speaker;
            speaker != Speaker::lfe) {
            field.speakers[index(speaker)].direct +=
                native_weight * dot_product(samples, samples, simd_);
        }
    }
}

void InputPath::seek_voice(bool sought) noexcept {
    if (upmix_) {
        upmix_->seek_voice(sought);
    }
}

void InputPath::set_parameters(const Parameters& parameters) noexcept {
    plan_ = Plan::choose(*from_, *to_, parameters);
    if (native_) {
        native_->set_parameters(plan_.parameters);
    }
    if (upmix_) {
        upmix_->set_parameters(plan_.parameters);
    }
    if (headphones_ && plan_.parameters.headphones.pose) {
        headphones_->turn_to(*plan_.parameters.headphones.pose);
    }
}

// The stages forget their audio when they next wake.
void InputPath::reset() noexcept {
    activity_.reset();
    active_.reset();
    if (padding_) {
        padding_->reset();
    }
    assume_padded(false);
}

void InputPath::forget_audio() noexcept {
    reset_if_on(native_, upmix_, headphones_);
}

bool InputPath::padded() const noexcept {
    return padding_ ? padding_->padded() : assumed_padded_;
}

void InputPath::assume_padded(bool padded) noexcept {
    assumed_padded_ = padded;
    if (padding_) {
        if (padded && !padding_->padded()) {
            upmix_->reset();
        }
        padding_->assume(padded);
    }
    upmix_share_ = resting_upmix_share();
}

Glide InputPath::resting_upmix_share() const noexcept {
    return Glide::steady(upmix_ && (!padding_ || padding_->padded()) ? 1 : 0);
}

}  // namespace upmix
