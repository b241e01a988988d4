#include "dsp/stems/stem_separator.hpp"

#include <utility>

#include "dsp/core/units.hpp"
#include "dsp/optional_stage.hpp"

namespace upmix {

StemSeparator::StemSeparator(const Timing& timing, const Parameters& parameters,
                             const StemDemand& demand, bool wants_bass, Simd simd,
                             const Tuning& tuning)
    : simd_(simd),
      bands_(timing),
      protects_attacks_(parameters.transients.protect),
      detects_voice_(parameters.voice.detect),
      attack_weight_(tuning.estimator.attack_weight),
      analyser_(timing.hop, simd),
      voice_follower_(timing, simd, tuning),
      no_voice_(bands_.size()),
      splitter_(timing, simd, parameters.transients.noise, tuning),
      steady_steerer_(
          FrameSteerer::for_steady_sound(timing, parameters.surround.steering, simd, tuning)),
      attack_steerer_(FrameSteerer::for_attacks(timing, simd, tuning)),
      frame_(timing.bins()),
      scratch_(timing.bins()),
      stems_(timing.bins()) {
    set_parameters(parameters, demand);
    if (parameters.mono_width > 0) {
        widening_.emplace(Widening{MonoWidener(timing, parameters.mono_width, simd, tuning),
                                   StftAnalyser(timing.hop, simd), Block(2, timing.hop)});
    }
    if (parameters.centre.delay_compensation) {
        aligner_.emplace(timing, simd, tuning);
    }
    if (wants_bass) {
        bass_feed_.emplace(timing, parameters, simd);
    }
}

void StemSeparator::analyse(const Block& stereo, VoiceStem& voice) noexcept {
    Frame& frame = frame_;
    frame.demand = demand_;
    frame.centre = centre_;
    (widening_ ? widening_->narrow_analyser : analyser_).process(stereo[0], stereo[1], frame.body);
    find_voice(stereo, voice, frame);
    const Block& wide = widening_ ? widen(stereo, frame) : stereo;
    scale_voice(frame, frame.body);
    lift_attacks(wide, frame);
    if (bass_feed_) {
        bass_feed_->process(frame.body, stems_.bass());
    }
    if (frame.is_transparent()) {
        return;
    }
    if (aligner_) {
        align(frame);
    }
    if (frame.attack_gain) {
        vectorised(simd_, [&] { frame.body.add(frame.attacks, -*frame.attack_gain); });
    }
    steer(frame);
}

const Stems& StemSeparator::separate() noexcept {
    Frame& frame = frame_;
    if (frame.is_transparent()) {
        std::swap(stems_.direct, frame.body);
        stems_.centre().clear();
        return stems_;
    }
    mix(frame, &FrameMix::fronts, stems_.direct, scratch_);
    if (frame.demand.to_centre > 0) {
        mix(frame, &FrameMix::centre, stems_.centre(), scratch_.left);
        split_centre(bands_, frame.cues->in_speaker, frame.demand, stems_.centre(), stems_.direct,
                     simd_);
    } else {
        stems_.centre().clear();
    }
    if (aligner_) {
        aligner_->restore(stems_.direct.right);
    }
    if (frame.demand.matrix > 0) {
        mix(frame, &FrameMix::surrounds, stems_.matrix, scratch_);
        // No attack is ambience.
        apply_mix(bands_, steady_steerer_.mix().ambience, frame.body, stems_.ambience, simd_);
    }
    return stems_;
}

void StemSeparator::set_parameters(const Parameters& parameters,
                                   const StemDemand& demand) noexcept {
    centre_ = parameters.centre;
    demand_ = demand;
    if (widening_) {
        widening_->widener.set_width(parameters.mono_width);
    }
    attack_gain_ = db_to_gain(parameters.transients.gain_db);
}

void StemSeparator::reset() noexcept {
    analyser_.reset();
    splitter_.reset();
    steady_steerer_.reset();
    voice_follower_.reset();
    if (widening_) {
        widening_->widener.reset();
        widening_->narrow_analyser.reset();
    }
    reset_if_on(aligner_, bass_feed_);
}

void StemSeparator::dump(Dump& dump) const {
    dump.write_value("attacks.found", frame_.attack_gain ? 1 : 0);
    if (aligner_) {
        dump.write_value("aligner.delay", aligner_->delay());
        dump.write_value("aligner.echo", aligner_->echo());
    }
    if (detects_voice_) {
        voice_follower_.dump(dump);
    }
    steady_steerer_.dump(dump);
}

void StemSeparator::find_voice(const Block& stereo, VoiceStem& voice, Frame& frame) noexcept {
    const bool steers_by_voice =
        detects_voice_ && (frame.demand.to_centre > 0 || frame.demand.ambience > 0);
    if (steers_by_voice || voice.is_sought() || !voice.neutral()) {
        voice.detect(stereo[0], stereo[1], frame.body);
        frame.voice = &voice;
    } else {
        voice.skip();
        frame.voice = nullptr;
    }
    if (steers_by_voice) {
        voice_follower_.process(frame.body, voice.shares(), voice.presence());
    }
    frame.cues = steers_by_voice ? &voice_follower_.cues() : &no_voice_;
}

const Block& StemSeparator::widen(const Block& stereo, Frame& frame) noexcept {
    Block& wide = widening_->stereo;
    for (std::size_t side = 0; side < 2; ++side) {
        std::ranges::copy(stereo[side], wide[side].begin());
    }
    widening_->widener.process(wide);
    analyser_.process(wide[0], wide[1], frame.body);
    return wide;
}

void StemSeparator::scale_voice(const Frame& frame, SpectrumPair& spectra) const noexcept {
    if (frame.voice != nullptr && widening_) {
        frame.voice->scale(spectra.left);
        frame.voice->scale(spectra.right);
    } else if (frame.voice != nullptr) {
        frame.voice->scale(spectra);
    }
}

/// Finds the attacks, and gives them their gain in the body, which still holds them.
void StemSeparator::lift_attacks(const Block& stereo, Frame& frame) noexcept {
    frame.attack_gain.reset();
    const bool apart = protects_attacks_ && !frame.is_transparent();
    if (!apart && attack_gain_ == 1) {
        splitter_.skip();
        return;
    }
    if (!splitter_.process(stereo)) {
        return;
    }
    analyser_.transform(splitter_.attacks()[0], splitter_.attacks()[1], frame.attacks);
    scale_voice(frame, frame.attacks);
    if (attack_gain_ != 1) {
        vectorised(simd_, [&] { frame.body.add(frame.attacks, attack_gain_ - 1); });
    }
    if (apart) {
        frame.attack_gain = attack_gain_;
    }
}

void StemSeparator::align(Frame& frame) noexcept {
    aligner_->observe(frame.body);
    aligner_->align(frame.body.right);
    if (frame.attack_gain) {
        aligner_->align(frame.attacks.right);
    }
}

void StemSeparator::steer(const Frame& frame) noexcept {
    // An echo between the channels is neither a surround nor a room.
    const float unexplained = aligner_ ? 1 - aligner_->echo() : 1;
    StemDemand demand = frame.demand;
    demand.matrix *= unexplained;
    demand.ambience *= unexplained;
    if (!frame.attack_gain) {
        steady_steerer_.steer(frame.body, frame.centre, demand, *frame.cues);
        return;
    }
    // The attacks count for a little in the statistics of the steady sound.
    SpectrumPair& weighted = scratch_;
    weighted = frame.body;
    vectorised(simd_, [&] { weighted.add(frame.attacks, attack_weight_ * *frame.attack_gain); });
    steady_steerer_.steer(weighted, frame.centre, demand, *frame.cues);
    attack_steerer_.steer_attacks(frame.attacks, steady_steerer_, frame.centre, demand,
                                  *frame.cues);
}

template <typename Part, typename Spectra>
void StemSeparator::mix(const Frame& frame, Part FrameMix::*part, Spectra& out,
                        Spectra& spare) noexcept {
    apply_mix(bands_, steady_steerer_.mix().*part, frame.body, out, simd_);
    if (frame.attack_gain) {
        apply_mix(bands_, attack_steerer_.mix().*part, frame.attacks, spare, simd_);
        vectorised(simd_, [&] { out.add(spare, *frame.attack_gain); });
    }
}

}  // namespace upmix
