#pragma once

#include <memory>

#include "dsp/analysis/image_estimator.hpp"
#include "dsp/core/dump.hpp"
#include "dsp/parameters.hpp"
#include "dsp/steering/primary_decoder.hpp"
#include "dsp/timing.hpp"

namespace upmix {

/// Decides how to share the frames of one stereo signal among the stems: an estimator finds the
/// image, the signal-to-downmix ratio the centre, and a decoder the mix.
class FrameSteerer {
public:
    [[nodiscard]] static FrameSteerer for_steady_sound(const Timing& timing, Steering steering,
                                                       Simd simd, const Tuning& tuning);
    [[nodiscard]] static FrameSteerer for_attacks(const Timing& timing, Simd simd,
                                                  const Tuning& tuning);

    /// Takes the next frame, and decides how to share it.
    void steer(const SpectrumPair& in, const CentreParameters& centre, const StemDemand& demand,
               const VoiceCues& voice) noexcept;
    /// The same for the attacks of a frame whose steady sound `steady` has just taken.
    void steer_attacks(const SpectrumPair& in, const FrameSteerer& steady,
                       const CentreParameters& centre, const StemDemand& demand,
                       const VoiceCues& voice) noexcept;
    [[nodiscard]] const FrameMix& mix() const noexcept { return mix_; }
    void reset() noexcept { estimator_->reset(); }
    void dump(Dump& dump) const;

private:
    using Decoder = decltype(&decode_primary);

    FrameSteerer(const Timing& timing, Resolution resolution, Decoder decoder, Simd simd,
                 const Tuning& tuning);

    void estimate(const SpectrumPair& in, const CentreParameters& centre,
                  const VoiceCues& voice) noexcept;
    void decode(const CentreParameters& centre, const StemDemand& demand,
                const VoiceCues& voice) noexcept;

    Simd simd_;
    DecoderTuning tuning_;
    std::unique_ptr<ImageEstimator> estimator_;
    Decoder decoder_;
    StereoImage image_;
    CentreShares centre_shares_;
    FrameMix mix_;
};

}  // namespace upmix
