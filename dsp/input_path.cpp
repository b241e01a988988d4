#include "dsp/input_path.hpp"

#include <utility>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/levels.hpp"
#include "dsp/core/units.hpp"
#include "dsp/optional_stage.hpp"

namespace upmix {
namespace {

/// The decorrelators are 100 dB down this long after their input ends.
constexpr float decorrelator_tail_ms = 150;
/// A path stays awake for this long after it has died away, so a pause between two sentences does
/// not cost it what it has learnt.
constexpr float rest_ms = 1000;

// A frame's gains can spread a sound over the whole frame.
std::size_t speakers_tail(const Timing& timing, const PathPlan& plan) noexcept {
    const float ringing_ms = plan.parameters.surround.delay_ms + decorrelator_tail_ms;
    return 2 * timing.hop +
           (plan.upmix || plan.parameters.expand_input ? timing.frames(ringing_ms) : 0);
}

}  // namespace

InputPath::InputPath(const Timing& timing, const PathPlan& plan, const Format& format,
                     const Tuning& tuning)
    : simd_(format.simd),
      plan_(&plan),
      tail_(speakers_tail(timing, plan)),
      input_(channels(), timing.hop),
      activity_(channels(), (tail_ + timing.frames(rest_ms)) / timing.hop + 1, simd_),
      lead_(timing),
      passive_(timing, plan, simd_),
      gain_(timing, db_to_gain(source_gain_db(plan.parameters))),
      native_speakers_(plan.native ? plan.speakers->size() : 0, timing.hop),
      upmixed_speakers_(plan.upmix ? plan.speakers->size() : 0, timing.hop) {
    const Parameters& parameters = plan.parameters;
    if (plan.native && parameters.upmix_input == UpmixInput::when_padded) {
        padding_.emplace(timing, simd_, format.padding);
    }
    if (plan.native) {
        native_.emplace(timing, *plan.input, *plan.speakers, parameters, simd_, tuning);
    }
    if (plan.upmix) {
        voice_.emplace(timing, parameters.voice, simd_, tuning);
        upmix_.emplace(timing, plan, simd_, tuning);
    }
    if (parameters.dynamics.range_db > 0) {
        dynamics_.emplace(Dynamics{
            Leveller(timing, *plan.speakers, parameters.dynamics.range_db, simd_),
            MixBus(plan.speakers->size(), timing.hop, simd_), MixBus(1, timing.hop, simd_)});
    }
    upmix_share_ = Glide::steady(upmix_ && !padding_ ? 1 : 0);
}

void InputPath::gather(std::span<const float* const> input, std::size_t from,
                       std::size_t count) noexcept {
    input_.gather(input, from, count);
    if (awake() && upmixing() && !shed_ && channels() > 1 && !input_.full() &&
        voice_->can_start(input_.frames())) {
        Block& hop = input_.samples();
        sanitise(hop, simd_);
        voice_->start(hop[0].first(input_.frames()), hop[1].first(input_.frames()));
    }
}

void InputPath::steer() noexcept {
    input_.restart();
    const bool slept = !awake();
    if (slept && input_.silent()) {
        return;
    }
    Block& hop = input_.samples();
    sanitise(hop, simd_);
    active_ = activity_.process(hop);
    if (!awake()) {
        return;
    }
    if (slept) {
        wake();
    }
    if (shed_) {
        passive_.process(hop, native_ ? native_speakers_ : upmixed_speakers_);
        return;
    }
    if (padding_) {
        upmix_share_ = padding_->process(hop);
    }
    // A stage that was not heard still holds the audio from before.
    if (upmix_share_.from == 0 && upmix_share_.to > 0) {
        reset_if_on(voice_, upmix_);
    }
    duck();
    if (native_) {
        const bool heard = !padding_ || upmix_share_ != Glide::steady(1);
        native_->process(hop, active_, heard, native_speakers_);
    }
    if (upmix_share_ != Glide::steady(0)) {
        upmix_->steer(hop, *voice_);
    }
}

// By what the last hop held.
void InputPath::duck() noexcept {
    VoiceBalance balance = voice_ ? voice_->take_balance() : VoiceBalance{};
    if (native_) {
        balance.add(native_->take_balance());
    }
    lead_.process(balance, plan_->parameters.voice.lead_db, plan_->parameters.voice.gain_db);
    if (voice_) {
        voice_->duck(lead_.background_gain());
    }
    if (native_) {
        native_->duck(lead_.background_gain());
    }
}

void InputPath::wake() noexcept {
    lead_.reset();
    reset_if_on(native_, voice_, upmix_);
    if (shed_) {
        passive_.reset();
    }
    gain_.finish();
    if (padding_) {
        padding_->resume();
    }
}

void InputPath::render(Bed& bed) noexcept {
    if (!awake()) {
        if (dynamics_) {
            dynamics_->leveller.rest();
        }
        return;
    }
    const SpeakerFeeds feeds = bed.feeds_for(*plan_);
    const Glide gain = gain_.next();
    if (!dynamics_) {
        add_speakers(feeds, gain);
        return;
    }
    auto& [leveller, speakers, bass] = *dynamics_;
    speakers.restart();
    bass.restart();
    add_speakers({speakers, 0, bass}, Glide::steady(1));
    Block& levelled = speakers.all_channels();
    const std::span<float> levelled_bass = bass.all_channels()[0];
    leveller.process(levelled, levelled_bass);
    for (std::size_t channel = 0; channel < levelled.channels(); ++channel) {
        if (speakers.sounding()[channel]) {
            feeds.speakers.add(feeds.first_speaker + channel, levelled[channel], gain);
        }
    }
    feeds.bass.add(0, levelled_bass, gain);
}

void InputPath::add_speakers(const SpeakerFeeds& feeds, Glide gain) noexcept {
    const bool upmixes = upmix_share_ != Glide::steady(0);
    if (upmixes && !shed_) {
        upmix_->render(upmixed_speakers_);
    }
    const Glide native_share =
        padding_ ? Glide{1 - upmix_share_.from, 1 - upmix_share_.to} : Glide::steady(1);
    for (std::size_t channel = 0; channel < plan_->speakers->size(); ++channel) {
        const std::size_t speaker = feeds.first_speaker + channel;
        const bool is_lfe = plan_->speakers->channels[channel].speaker == Speaker::lfe;
        if (upmixes) {
            (is_lfe ? feeds.bass : feeds.speakers)
                .add(is_lfe ? 0 : speaker, upmixed_speakers_[channel], gain * upmix_share_);
        }
        if (native_ && (!is_lfe || plan_->input->has(Speaker::lfe))) {
            feeds.speakers.add(speaker, native_speakers_[channel],
                               is_lfe ? gain : gain * native_share);
        }
    }
}

void InputPath::measure(SoundField& field) const noexcept {
    if (!awake() || shed_) {
        return;
    }
    if (upmixing()) {
        upmix_->measure(upmixed_speakers_, squared(upmix_share_.to), field);
    }
    const float native_weight = padding_ ? squared(1 - upmix_share_.to) : 1;
    for (std::size_t channel = 0; channel < native_speakers_.channels(); ++channel) {
        const std::span<const float> samples = native_speakers_[channel];
        if (const Speaker speaker = plan_->speakers->channels[channel].speaker;
            speaker != Speaker::lfe) {
            field.speakers[index(speaker)].direct +=
                native_weight * dot_product(samples, samples, simd_);
        }
    }
}

void InputPath::dump(Dump& dump) const {
    if (upmix_) {
        voice_->dump(dump);
        upmix_->dump(dump);
    }
    dump.write_value("lead.lowering_db", ducking_db());
}

void InputPath::watch(bool watching) noexcept {
    if (voice_) {
        voice_->seek(watching && plan_->shows_voice);
    }
}

void InputPath::follow_plan() noexcept {
    const Parameters& parameters = plan_->parameters;
    if (native_) {
        native_->set_parameters(parameters);
    }
    if (upmix_) {
        voice_->set_parameters(parameters.voice);
        upmix_->set_parameters(parameters);
    }
    passive_.follow_plan();
    if (dynamics_) {
        dynamics_->leveller.set_range(parameters.dynamics.range_db);
    }
    gain_.set_target(db_to_gain(source_gain_db(parameters)));
}

void InputPath::shed() noexcept {
    if (!std::exchange(shed_, true)) {
        upmix_share_ = Glide::steady(native_ ? 0 : 1);
        native_speakers_.clear();
        upmixed_speakers_.clear();
        if (dynamics_) {
            dynamics_->leveller.hold();
        }
    }
}

// The other stages forget their audio when they next wake.
void InputPath::reset() noexcept {
    input_.restart();
    activity_.reset();
    active_.reset();
    if (padding_) {
        padding_->reset();
        upmix_share_ = Glide::steady(0);
    }
    if (dynamics_) {
        dynamics_->leveller.reset();
    }
}

}  // namespace upmix
