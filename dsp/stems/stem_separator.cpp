#include "dsp/stems/stem_separator.hpp"

#include <utility>

#include "dsp/core/units.hpp"
#include "dsp/optional_stage.hpp"

namespace upmix {
namespace {

/// Two octaves over the highest crossover, where its low-pass is 48 dB down.
constexpr float bass_feed_hz = 1000.0F;

}  // namespace

StemSeparator::StemSeparator(const Timing& timing, const Parameters& parameters,
                             const Routing& routing, bool wants_bass, Simd simd,
                             const Tuning& tuning)
    : simd_(simd),
      bands_(timing),
      protects_attacks_(parameters.transients.protect),
      attack_weight_(tuning.estimator.attack_weight),
      analyser_(timing.hop, simd),
      splitter_(timing, simd),
      steady_steerer_(
          FrameSteerer::for_steady_sound(timing, parameters.surround.steering, simd, tuning)),
      attack_steerer_(FrameSteerer::for_attacks(timing, simd, tuning)),
      input_(timing.bins()),
      attacks_(timing.bins()),
      mixed_attacks_(timing.bins()),
      stems_(timing.bins()) {
    set_parameters(parameters, routing);
    if (parameters.centre.delay_compensation) {
        aligner_.emplace(timing, simd, tuning);
    }
    if (wants_bass) {
        bass_downmix_.emplace(timing, bins_below(bass_feed_hz, timing), parameters.downmix.method,
                              simd);
    }
}

void StemSeparator::analyse(const Block& stereo) noexcept {
    analyser_.process(stereo[0], stereo[1], input_);
    attacks_apart_ = lift_attacks(stereo);
    if (bass_downmix_) {
        bass_downmix_->process(input_.left, input_.right, stems_.bass());
    }
    frame_routing_ = routing_;
    steered_ = steers();
    if (!steered_) {
        return;
    }
    Routing routing = routing_;
    if (aligner_) {
        align(routing);
    }
    if (attacks_apart_) {
        steer_attacks_apart(routing);
    } else {
        steady_steerer_.steer(input_, centre_, routing);
    }
}

const Stems& StemSeparator::separate() noexcept {
    if (!steered_) {
        std::swap(stems_.direct, input_);
        stems_.centre().clear();
        return stems_;
    }
    mix(&FrameMix::fronts, stems_.direct, mixed_attacks_);
    mix(&FrameMix::centre, stems_.centre(), mixed_attacks_.left);
    if (aligner_) {
        aligner_->restore(stems_.direct.right);
    }
    if (frame_routing_.matrix > 0) {
        mix(&FrameMix::surrounds, stems_.matrix, mixed_attacks_);
        // No attack is ambience.
        apply_mix(bands_, steady_steerer_.mix().ambience, input_, stems_.ambience, simd_);
    }
    return stems_;
}

void StemSeparator::set_parameters(const Parameters& parameters, const Routing& routing) noexcept {
    centre_ = parameters.centre;
    routing_ = routing;
    attack_gain_ = db_to_gain(parameters.transients.gain_db);
}

void StemSeparator::reset() noexcept {
    analyser_.reset();
    splitter_.reset();
    steady_steerer_.reset();
    reset_if_on(aligner_, bass_downmix_);
}

bool StemSeparator::steers() const noexcept {
    return !routing_.is_transparent() || centre_.attenuation > 0;
}

/// Gives the attacks in `input_` their gain. Returns whether `attacks_` is to be steered apart.
bool StemSeparator::lift_attacks(const Block& stereo) noexcept {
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

void StemSeparator::align(Routing& routing) noexcept {
    aligner_->observe(input_);
    aligner_->align(input_.right);
    if (attacks_apart_) {
        aligner_->align(attacks_.right);
    }
    const float unexplained = 1 - aligner_->echo();
    routing.matrix *= unexplained;
    routing.ambience *= unexplained;
}

void StemSeparator::steer_attacks_apart(const Routing& routing) noexcept {
    vectorised(simd_, [&] { input_.add(attacks_, (attack_weight_ - 1) * attack_gain_); });
    steady_steerer_.steer(input_, centre_, routing);
    vectorised(simd_, [&] { input_.add(attacks_, -attack_weight_ * attack_gain_); });
    lifted_gain_ = attack_gain_;

    // An attack has no past to learn from.
    Routing dry = routing;
    dry.ambience = 0;
    attack_steerer_.reset();
    attack_steerer_.steer(attacks_, centre_, dry);
}

template <typename Part, typename Spectra>
void StemSeparator::mix(Part FrameMix::*part, Spectra& out, Spectra& spare) noexcept {
    apply_mix(bands_, steady_steerer_.mix().*part, input_, out, simd_);
    if (attacks_apart_) {
        apply_mix(bands_, attack_steerer_.mix().*part, attacks_, spare, simd_);
        vectorised(simd_, [&] { out.add(spare, lifted_gain_); });
    }
}

}  // namespace upmix
