#pragma once

#include <memory>

#include "dsp/core/ramp.hpp"
#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/format.hpp"
#include "dsp/timing.hpp"

namespace upmix {

/// Recognises stereo that a player has padded with silent channels. It is slow to believe that, as
/// real surround rests its other channels too, and gives it up within the hop where they sound.
class PaddingDetector {
public:
    /// It starts from `shared`, if there is one, with no wait and no fade, and keeps it up to date.
    PaddingDetector(const Timing& timing, Simd simd,
                    std::shared_ptr<PaddingVerdict> shared) noexcept;

    /// Takes a hop whose first two channels are the front pair. Returns the upmix's share of the
    /// output, from 0 to 1, over the hop before it: so the upmix is gone when surround arrives.
    Glide process(const Block& input) noexcept;
    /// Call it before the first hop, and after any silence that it was not given.
    void resume() noexcept;
    void reset() noexcept { fresh_ = true; }

private:
    Simd simd_;
    std::shared_ptr<PaddingVerdict> shared_;
    float hop_ms_;
    float forgetting_;
    float front_energy_ = 0;  // of the loudest recent hop
    float padded_ms_ = 0;
    float share_ = 0;
    bool fresh_ = true;
};

}  // namespace upmix
