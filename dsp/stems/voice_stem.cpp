#include "dsp/stems/voice_stem.hpp"

#include "dsp/core/units.hpp"
#include "dsp/dynamics/loudness_meter.hpp"

namespace upmix {

VoiceStem::VoiceStem(const Timing& timing, const VoiceParameters& parameters, Simd simd,
                     const Tuning& tuning)
    : simd_(simd),
      detector_(timing, simd),
      presence_(timing, tuning.presence),
      loudness_weights_(k_weights(timing)),
      model_hop_(Timing::choose(timing.sample_rate, Latency::normal).hop),
      gain_(timing, db_to_gain(parameters.gain_db)),
      leads_(parameters.lead_db > 0) {}

void VoiceStem::detect(std::span<const float> left, std::span<const float> right,
                       const SpectrumPair& frame) noexcept {
    begin_hop();
    detector_.process(left, right, frame);
    presence_.process(detector_.evidence());
    if (leads_) {
        weigh(frame.left, frame.right, 0.5F);
    }
}

void VoiceStem::detect(std::span<const float> mono, const Spectrum& frame) noexcept {
    begin_hop();
    detector_.process(mono, frame);
    presence_.process(detector_.evidence());
    if (leads_) {
        weigh(frame, frame, 0.25F);
    }
}

void VoiceStem::begin_hop() noexcept {
    if (stale_) {
        detector_.reset();
        presence_.reset();
        stale_ = false;
    }
    started_ = 0;
    voice_gain_ = gain_.next().to;
}

/// `weight` takes the powers of the sum and the difference to those of the channels.
void VoiceStem::weigh(const Spectrum& left, const Spectrum& right, float weight) noexcept {
    vectorised(simd_, [&] {
        const Split<const float> first = left.split();
        const Split<const float> second = right.split();
        const float* of_mid = detector_.mid_share().data();
        const float* of_side = detector_.side_share().data();
        const std::span<const float> weights = loudness_weights_;
        float voice = 0;
        float background = 0;
#pragma omp simd reduction(+ : voice, background)
        for (std::size_t k = 0; k < weights.size(); ++k) {
            const float mid = weights[k] * (first[k] + second[k]).power();
            const float side = weights[k] * (first[k] - second[k]).power();
            // The share that leaves the least error is also the voice's expected share of power.
            voice += of_mid[k] * mid + of_side[k] * side;
            background += (1 - of_mid[k]) * mid + (1 - of_side[k]) * side;
        }
        balance_ = {weight * voice, weight * greater(background, 0), detector_.activity(),
                    presence_.sure()};
    });
}

void VoiceStem::scale(SpectrumPair& frame) const noexcept {
    if (voice_gain_ == 1 && background_gain_ == 1) {
        return;
    }
    vectorised(simd_, [&] {
        const float rest = background_gain_;
        const float half_lift = (voice_gain_ - rest) / 2;
        const float* of_mid = detector_.mid_share().data();
        const float* of_side = detector_.side_share().data();
        const auto scale_parts = [=](std::span<float> left, std::span<float> right) {
#pragma omp simd
            for (std::size_t k = 0; k < left.size(); ++k) {
                const float mid = half_lift * of_mid[k] * (left[k] + right[k]);
                const float side = half_lift * of_side[k] * (left[k] - right[k]);
                left[k] = rest * left[k] + (mid + side);
                right[k] = rest * right[k] + (mid - side);
            }
        };
        scale_parts(frame.left.re, frame.right.re);
        scale_parts(frame.left.im, frame.right.im);
    });
}

void VoiceStem::scale(Spectrum& frame) const noexcept {
    if (voice_gain_ == 1 && background_gain_ == 1) {
        return;
    }
    vectorised(simd_, [&] {
        const float rest = background_gain_;
        const float lift = voice_gain_ - rest;
        const std::span<const float> shares = detector_.mid_share();
#pragma omp simd
        for (std::size_t k = 0; k < shares.size(); ++k) {
            frame.scale(k, rest + lift * shares[k]);
        }
    });
}

void VoiceStem::set_parameters(const VoiceParameters& parameters) noexcept {
    gain_.set_target(db_to_gain(parameters.gain_db));
    leads_ = parameters.lead_db > 0;
}

void VoiceStem::reset() noexcept {
    gain_.finish();
    balance_ = {};
    stale_ = true;
}

void VoiceStem::dump(Dump& dump) const {
    dump.write("voice.share", shares());
    dump.write_value("voice.activity", detector_.activity());
    dump.write_value("voice.evidence", detector_.evidence());
    dump.write_value("voice.presence", presence());
    dump.write_value("voice.sure_presence", presence_.sure());
}

}  // namespace upmix
