#pragma once

#include <cstddef>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/decorrelation/subband_reverb.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/qmf.hpp"

namespace upmix {

/// Parametric stereo (EP 2 265 040, figures 1 and 4): adds a reverberated copy of the mid signal to
/// the side signal, in each band just enough to bring the channels' coherence down to `1 - width`.
/// A band that is already that wide gets none.
///
/// Only the copy passes through the filter bank, so there is no latency. It cancels in the mono
/// sum, which changes only by the one gain that keeps the total power: -3 dB at most.
class MonoWidener {
public:
    /// `width` is from 0, which changes nothing, to 1.
    MonoWidener(const Timing& timing, float width, Simd simd, const Tuning& tuning = {});

    /// Glides there.
    void set_width(float width) noexcept;
    /// One hop of left and right, in place.
    void process(Block& stereo) noexcept;
    void reset() noexcept;

private:
    void follow_segment(std::size_t slot) noexcept;
    void scale_copy(std::size_t slot) noexcept;
    void mix(Block& stereo) noexcept;

    Simd simd_;
    WidenerTuning tuning_;
    float slot_ms_;
    float gain_step_;  // what each integrator takes in of a new slot
    float level_step_;
    float loudness_step_;
    float side_over_mid_ = 0;  // the ratio of powers that has the chosen coherence

    Block scratch_;  // mid and side, then the copy
    QmfAnalyser mid_analyser_;
    QmfAnalyser side_analyser_;
    SubbandReverb reverb_;
    QmfSynthesiser synthesiser_;
    Subbands mid_;
    Subbands side_;
    Subbands copy_;

    // A segment starts at a transient. These are its length so far, and its means for each lane.
    float segment_slots_ = 0;
    Samples mid_power_;
    Samples side_power_;
    float level_ = 0;  // the recent power of all bands, which a transient stands out from

    Samples copy_gain_;  // for each lane
    float input_power_ = 0;
    float added_power_ = 0;
    float output_gain_ = 1;
};

}  // namespace upmix
