#pragma once

#include <cstddef>
#include <span>

#include "dsp/analysis/bands.hpp"
#include "dsp/analysis/frequency_smoother.hpp"
#include "dsp/analysis/leaky_integrator.hpp"
#include "dsp/steering/voice_cues.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/spectrum.hpp"
#include "dsp/tuning.hpp"

namespace upmix {

/// Gives the centre speaker to the bands in which a voice has lately been heard. Other centred
/// sound shares it with a phantom, and its bass is left to the phantom.
///
/// The model's shares change from frame to frame and from bin to bin. Steering by them directly
/// would make the band flutter between the speakers, so they are averaged, held and saturated.
class VoiceFollower {
public:
    VoiceFollower(const Timing& timing, Simd simd, const Tuning& tuning);

    /// Takes one frame, and the voice's share of each bin of its mid signal.
    void process(const SpectrumPair& in, std::span<const float> shares) noexcept;
    [[nodiscard]] const VoiceCues& cues() const noexcept { return cues_; }
    void reset() noexcept;

private:
    struct Powers {
        explicit Powers(std::size_t bands) : mid(bands), side(bands), voice(bands) {}

        Samples mid;
        Samples side;
        Samples voice;  ///< Its part of the mid signal.
    };
    /// Shares of the summed powers, over all bands.
    struct WholeShares {
        float speech_range;   ///< The voice's, of the centred sound there.
        float voice;          ///< The voice's, of the mid signal.
        float bass;           ///< That of bass which is not the voice's, against the voice.
        float off_centre;     ///< That of diffuse and panned sound.
        float accompaniment;  ///< That of those two, which a lone voice does not have.
    };
    /// What holds for all bands alike, each from 0 to 1.
    struct Presence {
        float voice;
        float solo;   ///< Of nothing but a voice.
        float bass;   ///< Of bass that is not the voice's.
        float width;  ///< Of a mix so wide that its centred sound cannot crowd the centre speaker.
    };

    void integrate(const SpectrumPair& in, std::span<const float> shares) noexcept;
    [[nodiscard]] WholeShares measure_shares() noexcept;
    void follow_whole(const WholeShares& shares) noexcept;
    void follow_bands() noexcept;
    [[nodiscard]] float forgetting(float time_constant_ms) const noexcept;

    Simd simd_;
    VoiceTuning tuning_;
    Bands bands_;
    float hop_ms_;
    FrequencySmoother smoother_;
    Samples widths_;        // of each band, in bins
    Samples speech_range_;  // 1 in the bands where voices carry, else 0
    Samples bass_slope_;    // `bass_hz` over the band's frequency, squared

    Powers frame_;
    LeakyIntegrator integrator_;
    Powers sums_;
    Samples shares_;  // the voice's, of each band's centred power
    // Decaying peaks of the voice's share: of each band, of the speech range, and of all power.
    Samples band_peaks_;
    float speech_peak_ = 0;
    float whole_peak_ = 0;
    float warm_up_ = 0;     // from 0 after a reset to 1
    float solo_prior_ = 1;  // from 1 after a reset to 0
    float off_centre_ = 0;  // the mean of that share,
    float frames_ = 0;      // over so many frames
    Presence presence_{};
    VoiceCues cues_;
};

}  // namespace upmix
