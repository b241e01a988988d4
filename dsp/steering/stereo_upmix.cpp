#include "dsp/steering/stereo_upmix.hpp"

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
      bands_(timing),
      protects_attacks_(parameters.transients.protect),
      analyser_(timing.hop, simd),
      splitter_(timing, simd),
      steady_steerer_(FrameSteerer::for_steady_sound(timing, parameters.surround.steering, simd)),
      attack_steerer_(FrameSteerer::for_attacks(timing, simd)),
      synthesiser_(timing.hop, simd, pair_count),
      input_(timing.bins()),
      attacks_(timing.bins()),
      centre_and_bass_(timing.bins()),
      mixed_(timing.bins()),
      mixed_attacks_(timing.bins()),
      ambience_(2, timing.hop),
      unused_(timing.hop) {
    set_parameters(parameters);
    if (parameters.centre.delay_compensation) {
        aligner_.emplace(timing, simd);
    }
    if (layout.has(Speaker::lfe) && parameters.bass.mode != BassMode::off) {
        bass_downmix_.emplace(timing, bins_below(bass_feed_hz, timing), parameters.downmix.method,
                              simd);
    }
    if (routing_.surround > 0) {
        surround_feed_.emplace(timing, layout, parameters.surround, simd);
    }
}

void StereoUpmix::steer(const Block& stereo) noexcept {
    analyser_.process(stereo[0], stereo[1], input_);
    attacks_apart_ = lift_attacks(stereo);
    if (bass_downmix_) {
        bass_downmix_->process(input_.left, input_.right, centre_and_bass_.right);
    }
    steered_ = steers();
    if (!steered_) {
        return;
    }
    if (aligner_) {
        align();
    }
    if (attacks_apart_) {
        steer_attacks_apart();
    } else {
        steady_steerer_.steer(input_, centre_, routing_);
    }
}

void StereoUpmix::render(Block& speakers) noexcept {
    const auto channel = [&](Speaker speaker) {
        const auto found = layout_->channel_of(speaker);
        return found ? speakers[*found] : std::span<float>(unused_);
    };
    synthesiser_.process(steered_ ? mix_fronts() : input_, channel(Speaker::front_left),
                         channel(Speaker::front_right), front_pair);
    if (layout_->has(Speaker::centre) || layout_->has(Speaker::lfe)) {
        if (steered_) {
            mix(&FrameMix::centre, centre_and_bass_.left, mixed_attacks_.left);
        } else {
            centre_and_bass_.left.clear();
        }
        synthesiser_.process(centre_and_bass_, channel(Speaker::centre), channel(Speaker::lfe),
                             centre_and_bass_pair);
    }
    if (surround_feed_) {
        mix(&FrameMix::surrounds, mixed_, mixed_attacks_);
        synthesiser_.process(mixed_, speakers[surround_feed_->direct_channel(0)],
                             speakers[surround_feed_->direct_channel(1)], surround_pair);
        // No attack is ambience.
        apply_mix(bands_, steady_steerer_.mix().ambience, input_, mixed_, simd_);
        synthesiser_.process(mixed_, ambience_[0], ambience_[1], ambience_pair);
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

void StereoUpmix::align() noexcept {
    aligner_->observe(input_);
    aligner_->align(input_.right);
    if (attacks_apart_) {
        aligner_->align(attacks_.right);
    }
}

void StereoUpmix::steer_attacks_apart() noexcept {
    vectorised(simd_, [&] { input_.add(attacks_, (attack_evidence - 1) * attack_gain_); });
    steady_steerer_.steer(input_, centre_, routing_);
    vectorised(simd_, [&] { input_.add(attacks_, -attack_evidence * attack_gain_); });
    lifted_gain_ = attack_gain_;

    // An attack has no past to learn from.
    Routing dry = routing_;
    dry.ambience = 0;
    attack_steerer_.reset();
    attack_steerer_.steer(attacks_, centre_, dry);
}

const SpectrumPair& StereoUpmix::mix_fronts() noexcept {
    mix(&FrameMix::fronts, mixed_, mixed_attacks_);
    if (aligner_) {
        aligner_->restore(mixed_.right);
    }
    return mixed_;
}

template <typename Part, typename Spectra>
void StereoUpmix::mix(Part FrameMix::*part, Spectra& out, Spectra& spare) noexcept {
    apply_mix(bands_, steady_steerer_.mix().*part, input_, out, simd_);
    if (attacks_apart_) {
        apply_mix(bands_, attack_steerer_.mix().*part, attacks_, spare, simd_);
        vectorised(simd_, [&] { out.add(spare, lifted_gain_); });
    }
}

}  // namespace upmix
