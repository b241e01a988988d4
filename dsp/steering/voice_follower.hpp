#pragma once

#include <cstddef>
#include <span>

#include "dsp/analysis/bands.hpp"
#include "dsp/analysis/frequency_smoother.hpp"
#include "dsp/core/dump.hpp"
#include "dsp/steering/voice_cues.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/spectrum.hpp"
#include "dsp/tuning.hpp"

namespace upmix {

/// Gives the centre speaker to a voice while it is present. Other centred sound shares it with a
/// phantom, and its bass is left to the phantom.
///
/// The model has a say only where it is needed. A sound with no accompaniment keeps the centre
/// speaker whatever it is, and the shares count only while a voice is present. They change from
/// frame to frame and from bin to bin, so they are averaged and held.
class VoiceFollower {
public:
    VoiceFollower(const Timing& timing, Simd simd, const Tuning& tuning);

    /// Takes one frame, the voice's share of each bin of its mid signal, and the voice's presence.
    void process(const SpectrumPair& in, std::span<const float> shares, float presence) noexcept;
    [[nodiscard]] const VoiceCues& cues() const noexcept { return cues_; }
    void reset() noexcept;
    void dump(Dump& dump) const;

private:
    struct Powers {
        explicit Powers(std::size_t bands) : mid(bands), side(bands), voice(bands) {}

        Samples mid;
        Samples side;
        Samples voice;  ///< Its part of the mid signal.
    };
    /// Over all bands.
    struct Totals {
        float mid = 0;
        float side = 0;
        float voice = 0;
        float deep = 0;        ///< The mid's power under the lowest voice,
        float bass = 0;        ///< that under `bass_hz`,
        float voice_bass = 0;  ///< and the voice's part of that.
    };

    void measure(const SpectrumPair& in, std::span<const float> shares) noexcept;
    void add_to_totals() noexcept;
    void follow_whole(float presence) noexcept;
    void follow_bands(float presence) noexcept;

    Simd simd_;
    VoiceTuning tuning_;
    Bands bands_;
    float forgetting_;
    float width_forgetting_;
    float release_;
    FrequencySmoother smoother_;
    Samples widths_;      // of each band, in bins
    Samples bass_slope_;  // `bass_hz` over the band's frequency, squared

    Powers frame_;
    // Leaky sums.
    Totals totals_;
    Samples centred_;
    Samples voice_;

    Samples band_peaks_;       // decaying, of the voice's share of each band's centred power
    float accompaniment_ = 0;  // whether there is deep bass or off-centre sound
    float own_bass_ = 0;       // how surely any bass is the voice's own
    float off_centre_ = 0;     // the mean share of that sound,
    float frames_ = 0;         // over so many frames
    VoiceCues cues_;
};

}  // namespace upmix
