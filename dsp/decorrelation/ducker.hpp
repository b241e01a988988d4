#pragma once

#include <cstdint>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/qmf.hpp"
#include "dsp/tuning.hpp"

namespace upmix {

/// What becomes of the part of an attack that is kept out of the reverb.
enum class Attacks : std::uint8_t {
    bypass,  ///< It joins the output as it is, so no power is lost.
    drop,
};

/// The level stage of the subband reverb. In each band it keeps attacks from being smeared, and
/// ends the tail soon after the sound has ended. It leaves a steady sound alone, at any level.
class Ducker {
public:
    Ducker(const Timing& timing, Attacks attacks, Simd simd, const Tuning& tuning = {});

    /// Copies a hop of `dry` to `feed`, the reverb's input, without its attacks.
    void duck_attacks(const Subbands& dry, Subbands& feed) noexcept;
    /// Lowers the reverb's output for that same hop where it outlasts the input, and adds the
    /// attacks that bypass it.
    void duck_tail(const Subbands& dry, Subbands& wet) noexcept;
    void reset() noexcept;

private:
    Simd simd_;
    ReverbTuning tuning_;
    float fast_step_;  // what each envelope takes in of a new slot
    float slow_step_;
    float bypass_gain_;
    Block fast_;    // the input's power, for each slot of the hop and each lane
    Block bypass_;  // the gain past the reverb, likewise
    Samples slow_;  // the input's power, for each lane
    Samples wet_;   // the output's fast power
};

}  // namespace upmix
