#pragma once

#include "dsp/analysis/event_integrator.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/timing.hpp"

namespace upmix {

/// Tells how surely the programme holds matrix-encoded surround sources.
///
/// Such a source has some bands to itself, and they lie right on its speaker's point. Reverb and
/// chance take plain stereo near those points, but hardly ever onto them.
class RearPresence {
public:
    RearPresence(const Timing& timing, Simd simd) noexcept;

    /// Takes one frame's narrow statistics. Returns 0 for plain stereo, and up to 1.
    [[nodiscard]] float process(const EventIntegrator& narrow) noexcept;
    void reset() noexcept { share_ = 0; }

private:
    [[nodiscard]] float share_on_surrounds(const EventIntegrator& narrow) const noexcept;

    Simd simd_;
    float retention_;
    float share_ = 0;
};

}  // namespace upmix
