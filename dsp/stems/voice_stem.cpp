#include "dsp/stems/voice_stem.hpp"

#include "dsp/core/units.hpp"

namespace upmix {

VoiceStem::VoiceStem(const Timing& timing, const VoiceParameters& parameters, Simd simd)
    : simd_(simd),
      detector_(timing, simd),
      model_hop_(Timing::choose(timing.sample_rate, Latency::normal).hop),
      gain_(timing, db_to_gain(parameters.gain_db)) {}

void VoiceStem::detect(std::span<const float> left, std::span<const float> right,
                       const SpectrumPair& frame) noexcept {
    begin_hop();
    detector_.process(left, right, frame);
}

void VoiceStem::detect(std::span<const float> mono, const Spectrum& frame) noexcept {
    begin_hop();
    detector_.process(mono, frame);
}

void VoiceStem::begin_hop() noexcept {
    if (stale_) {
        detector_.reset();
        stale_ = false;
    }
    started_ = 0;
    change_ = gain_.next().to - 1;
}

void VoiceStem::scale(SpectrumPair& frame) const noexcept {
    if (change_ == 0) {
        return;
    }
    vectorised(simd_, [&] {
        const float half_change = change_ / 2;
        const float* of_mid = detector_.mid_share().data();
        const float* of_side = detector_.side_share().data();
        const auto scale_parts = [=](std::span<float> left, std::span<float> right) {
#pragma omp simd
            for (std::size_t k = 0; k < left.size(); ++k) {
                const float mid = half_change * of_mid[k] * (left[k] + right[k]);
                const float side = half_change * of_side[k] * (left[k] - right[k]);
                left[k] += mid + side;
                right[k] += mid - side;
            }
        };
        scale_parts(frame.left.re, frame.right.re);
        scale_parts(frame.left.im, frame.right.im);
    });
}

void VoiceStem::scale(Spectrum& frame) const noexcept {
    if (change_ == 0) {
        return;
    }
    vectorised(simd_, [&] {
        const float change = change_;
        const std::span<const float> shares = detector_.mid_share();
#pragma omp simd
        for (std::size_t k = 0; k < shares.size(); ++k) {
            frame.scale(k, 1 + change * shares[k]);
        }
    });
}

void VoiceStem::set_parameters(const VoiceParameters& parameters) noexcept {
    gain_.set_target(db_to_gain(parameters.gain_db));
}

void VoiceStem::reset() noexcept {
    gain_.finish();
    stale_ = true;
}

}  // namespace upmix
