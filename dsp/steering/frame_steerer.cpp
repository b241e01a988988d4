#include "dsp/steering/frame_steerer.hpp"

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
                         const Routing& routing, const VoiceCues& voice) noexcept {
    estimator_->process(in, centre.time_ms, image_);
    find_centre_shares(image_, centre, centre_shares_, simd_);
    decoder_(image_, centre_shares_, voice, routing, tuning_, mix_, simd_);
    if (centre.attenuation > 0) {
        attenuate_centre(image_, centre, mix_, simd_);
    }
}

}  // namespace upmix
