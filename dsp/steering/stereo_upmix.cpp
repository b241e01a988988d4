#include "dsp/steering/stereo_upmix.hpp"

#include <utility>

#include "dsp/core/units.hpp"

namespace upmix {
namespace {

/// Two octaves over the highest crossover, where its low-pass is 48 dB down.
constexpr float bass_feed_hz = 1000.0F;
/// How much of an attack the steady sound's statistics see. More makes its ring follow it to the
/// same speaker, and drags more of the background along just before it.
constexpr float attack_evidence = 0.5F;

enum SynthesisedPair { front_pair, centre_and_bass_pair, surround_pair, ambience_pair, pair_count };

}  // namespace

StereoUpmix::StereoUpmix(const Timing& timing, const Layout& layout, const Parameters& parameters,
                         Simd simd)
    : layout_(&layout),
      simd_(simd),
      protects_attacks_(parameters.transients.protect),
      analyser_(timing.hop, simd),
      splitter_(timing, simd),
      steady_steerer_(FrameSteerer::for_steady_sound(timing, parameters.surround.steering, simd)),
      attack_steerer_(FrameSteerer::for_attacks(timing, simd)),
      synthesiser_(timing.hop, simd, pair_count),
      input_(timing.bins()),
      attacks_(timing.bins()),
      steered_(timing.bins()),
      steered_attacks_(timing.bins()),
      ambience_(2, timing.hop),
      unused_(timing.hop) {
    set_parameters(parameters);
    if (parameters.centre.delay_compensation) {
        aligner_.emplace(timing, simd);
    }
    if (layout.has(Speaker::lfe) && parameters.bass.mode != BassMode::off) {
        bass_downmix_.emplace(timing, static_cast<std::size_t>(bass_feed_hz / timing.bin_hz()),
                              parameters.downmix.method, simd);
    }
    if (routing_.surround > 0) {
        surround_feed_.emplace(timing, layout, parameters.surround, simd);
    }
}

void StereoUpmix::steer(const Block& stereo) noexcept {
    analyser_.process(stereo[0], stereo[1], input_);
    const bool attacks_apart = lift_attacks(stereo);
    if (bass_downmix_) {
        bass_downmix_->process(input_.left, input_.right, steered_.bass());
    }
    if (steers()) {
        steer_aligned(attacks_apart);
    } else {
        std::swap(steered_.fronts, input_);
        steered_.centre().clear();
    }
}

void StereoUpmix::render(Block& speakers) noexcept {
    const auto channel = [&](Speaker speaker) {
        const auto found = layout_->channel_of(speaker);
        return found ? speakers[*found] : std::span<float>(unused_);
    };
    synthesiser_.process(steered_.fronts, channel(Speaker::front_left),
                         channel(Speaker::front_right), front_pair);
    if (layout_->has(Speaker::centre) || layout_->has(Speaker::lfe)) {
        synthesiser_.process(steered_.centre_and_bass, channel(Speaker::centre),
                             channel(Speaker::lfe), centre_and_bass_pair);
    }
    if (surround_feed_) {
        synthesiser_.process(steered_.surrounds, speakers[surround_feed_->direct_channel(0)],
                             speakers[surround_feed_->direct_channel(1)], surround_pair);
        synthesiser_.process(steered_.ambience, ambience_[0], ambience_[1], ambience_pair);
        surround_feed_->process(ambience_, speakers);
    }
}

void StereoUpmix::set_parameters(const Parameters& parameters) noexcept {
    centre_ = parameters.centre;
    routing_ = Routing::of(*layout_, parameters);
    attack_gain_ = db_to_gain(parameters.transients.gain_db);
}

void StereoUpmix::reset() noexcept {
    analyser_.reset();
    splitter_.reset();
    steady_steerer_.reset();
    synthesiser_.reset();
    if (aligner_) {
        aligner_->reset();
    }
    if (bass_downmix_) {
        bass_downmix_->reset();
    }
    if (surround_feed_) {
        surround_feed_->reset();
    }
}

bool StereoUpmix::steers() const noexcept {
    return !routing_.is_transparent() || centre_.attenuation > 0;
}

/// Gives the attacks in `input_` their gain. Returns whether `attacks_` is to be steered apart.
bool StereoUpmix::lift_attacks(const Block& stereo) noexcept {
    const bool apart = protects_attacks_ && steers();
    if (!apart && attack_gain_ == 1) {
        splitter_.skip();
        return false;
    }
    if (!splitter_.process(stereo)) {
        return false;
    }
    analyser_.transform(splitter_.attacks()[0], splitter_.attacks()[1], attacks_);
    if (attack_gain_ != 1) {
        vectorised(simd_, [&] { input_.add(attacks_, attack_gain_ - 1); });
    }
    return apart;
}

void StereoUpmix::steer_aligned(bool attacks_apart) noexcept {
    if (aligner_) {
        aligner_->observe(input_);
        aligner_->align(input_.right);
    }
    if (attacks_apart) {
        steer_attacks_apart();
    } else {
        steady_steerer_.observe(input_, centre_);
        steady_steerer_.steer(input_, centre_, routing_, steered_);
    }
    if (aligner_) {
        aligner_->restore(steered_.fronts.right);
    }
}

void StereoUpmix::steer_attacks_apart() noexcept {
    if (aligner_) {
        aligner_->align(attacks_.right);
    }
    vectorised(simd_, [&] { input_.add(attacks_, (attack_evidence - 1) * attack_gain_); });
    steady_steerer_.observe(input_, centre_);
    vectorised(simd_, [&] { input_.add(attacks_, -attack_evidence * attack_gain_); });
    steady_steerer_.steer(input_, centre_, routing_, steered_);

    // No attack is ambience, and none has a past to learn from.
    Routing dry = routing_;
    dry.ambience = 0;
    attack_steerer_.reset();
    attack_steerer_.observe(attacks_, centre_);
    attack_steerer_.steer(attacks_, centre_, dry, steered_attacks_);
    vectorised(simd_, [&] {
        steered_.fronts.add(steered_attacks_.fronts, attack_gain_);
        steered_.centre().add(steered_attacks_.centre(), attack_gain_);
        steered_.surrounds.add(steered_attacks_.surrounds, attack_gain_);
    });
}

}  // namespace upmix
