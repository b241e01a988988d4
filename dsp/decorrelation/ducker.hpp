#pragma once

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/qmf.hpp"

namespace upmix {

/// The level stage of the subband reverb. In each band it keeps attacks from being smeared, and
/// ends the tail soon after the sound has ended. It leaves a steady sound alone, at any level.
class Ducker {
public:
    Ducker(const Timing& timing, Simd simd);

    /// Copies a hop of `dry` to `feed`, the reverb's input, with its attacks lowered.
    void duck_attacks(const Subbands& dry, Subbands& feed) noexcept;
    /// Lowers the reverb's output for that same hop where it outlasts the input.
    void duck_tail(Subbands& wet) noexcept;
    void reset() noexcept;

private:
    Simd simd_;
    float fast_step_;  // what each envelope takes in of a new slot
    float slow_step_;
    float hold_retention_;
    Samples fast_;  // powers of the input, for each lane
    Samples slow_;
    Block held_;   // the input's decaying peak power, for each slot of the hop
    Samples wet_;  // the output's fast power
};

}  // namespace upmix
