#pragma once

#include <cstddef>
#include <span>

#include "dsp/analysis/bands.hpp"
#include "dsp/analysis/frequency_smoother.hpp"
#include "dsp/steering/voice_cues.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/spectrum.hpp"
#include "dsp/tuning.hpp"

namespace upmix {

/// Gives the centre speaker to the bands in which a voice has lately been heard. Other centred
/// sound stays mostly a phantom, and its bass wholly.
///
/// The model's shares change from frame to frame and from bin to bin. Steering by them directly
/// would make the band flutter between the speakers, so they are smoothed, held and saturated.
class VoiceFollower {
public:
    VoiceFollower(const Timing& timing, Simd simd, const Tuning& tuning);

    /// Takes one frame, and the voice's share of each bin of its mid signal.
    void process(const SpectrumPair& in, std::span<const float> shares) noexcept;
    [[nodiscard]] const VoiceCues& cues() const noexcept { return cues_; }
    void reset() noexcept;

private:
    void measure(const SpectrumPair& in, std::span<const float> shares) noexcept;
    [[nodiscard]] float follow_whole() noexcept;
    void follow_bands(float forgetting) noexcept;

    Simd simd_;
    VoiceTuning tuning_;
    Bands bands_;
    float hop_ms_;
    FrequencySmoother smoother_;
    Samples speech_range_;       // 1 in the bands where voices carry, else 0
    Samples widths_;             // of each band, in bins
    Samples instrument_shares_;  // `in_speaker` where there is no voice

    Samples power_;  // of the mid signal
    Samples voice_;  // the voice's part of it, and then its share
    float recent_power_ = 0;
    // Peaks of the voice's share, which decay: in each band, in the speech range, and of all power.
    Samples held_;
    float activity_ = 0;
    float solo_ = 0;
    VoiceCues cues_;
};

}  // namespace upmix
