#pragma once

#include "dsp/analysis/smoothed_powers.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/timing.hpp"
#include "dsp/tuning.hpp"

namespace upmix {

/// Tells how surely the programme holds matrix-encoded surround sources.
///
/// Such a source has some bands to itself, and they lie right on its speaker's point. Reverb and
/// chance take plain stereo near those points, but hardly ever onto them.
class RearPresence {
public:
    RearPresence(const Timing& timing, Simd simd, const Tuning& tuning = {}) noexcept;

    /// Takes one frame's narrow statistics. Returns 0 for plain stereo, and up to 1.
    [[nodiscard]] float process(const SmoothedPowers& narrow) noexcept;
    [[nodiscard]] float value() const noexcept;
    void reset() noexcept { share_ = 0; }

private:
    [[nodiscard]] float share_on_surrounds(const SmoothedPowers& narrow) const noexcept;

    Simd simd_;
    RearPresenceTuning tuning_;
    float forgetting_;
    float share_ = 0;
};

}  // namespace upmix
