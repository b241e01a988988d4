#include "dsp/steering/frame_steerer.hpp"

#include "dsp/core/fast_math.hpp"
#include "dsp/steering/centre_scaler.hpp"
#include "dsp/steering/correlation_decoder.hpp"

namespace upmix {

FrameSteerer FrameSteerer::for_steady_sound(const Timing& timing, Steering steering, Simd simd,
                                            const Tuning& tuning) {
    if (steering == Steering::correlation) {
        return {timing, Resolution::auditory, decode_by_correlation, simd, tuning};
    }
    return {timing, Resolution::adaptive, decode_primary, simd, tuning};
}

FrameSteerer FrameSteerer::for_attacks(const Timing& timing, Simd simd, const Tuning& tuning) {
    return {timing, Resolution::attack, decode_primary, simd, tuning};
}

FrameSteerer::FrameSteerer(const Timing& timing, Resolution resolution, Decoder decoder, Simd simd,
                           const Tuning& tuning)
    : simd_(simd),
      tuning_(tuning.decoder),
      estimator_(make_estimator(resolution, timing, simd, tuning)),
      decoder_(decoder),
      image_(Bands(timing).size()),
      centre_shares_(image_.size()),
      mix_(image_.size()) {}

void FrameSteerer::steer(const SpectrumPair& in, const CentreParameters& centre,
                         const StemDemand& demand, const VoiceCues& voice) noexcept {
    estimate(in, centre, voice);
    decode(centre, demand, voice);
}

void FrameSteerer::steer_attacks(const SpectrumPair& in, const FrameSteerer& steady,
                                 const CentreParameters& centre, const StemDemand& demand,
                                 const VoiceCues& voice) noexcept {
    // An attack has no past to learn from, and is no room.
    reset();
    estimate(in, centre, voice);
    StemDemand dry = demand;
    dry.ambience = 0;

    // Where no detail is wanted, it takes no more of the centre than the sound that it starts.
    // Otherwise a drum would jump between the speakers as the detector finds or misses it.
    vectorised(simd_, [&] {
        const float* of_steady = steady.centre_shares_.of_point.data();
        const float* detail = voice.detail.data();
        const std::span<float> shares = centre_shares_.of_point;
#pragma omp simd
        for (std::size_t k = 0; k < shares.size(); ++k) {
            shares[k] -= (1 - detail[k]) * greater(shares[k] - of_steady[k], 0);
        }
    });
    decode(centre, dry, voice);
}

void FrameSteerer::dump(Dump& dump) const {
    dump.write("image.balance", image_.now.balance);
    dump.write("image.correlation", image_.now.correlation);
    dump.write("image.coherence", image_.coherence);
    dump.write("image.diffuseness", image_.diffuseness);
    dump.write("image.pair_certainty", image_.pair_certainty);
    dump.write("image.centre_share", centre_shares_.of_point);
    estimator_->dump(dump);
}

void FrameSteerer::estimate(const SpectrumPair& in, const CentreParameters& centre,
                            const VoiceCues& voice) noexcept {
    estimator_->process(in, centre.time_ms, voice.detail, image_);
    find_centre_shares(image_, centre, centre_shares_, simd_);
}

void FrameSteerer::decode(const CentreParameters& centre, const StemDemand& demand,
                          const VoiceCues& voice) noexcept {
    decoder_(image_, centre_shares_, voice, demand, tuning_, mix_, simd_);
    if (centre.attenuation > 0) {
        attenuate_centre(image_, centre, mix_, simd_);
    }
}

}  // namespace upmix
