#pragma once

#include <cstddef>
#include <span>

#include "dsp/analysis/stereo_powers.hpp"
#include "dsp/core/simd.hpp"

namespace upmix {

/// A leaky integrator of each band's statistics that forgets at an auditory event, a leap or a drop
/// in the band's power, and then lengthens its memory again (EP 2 162 882, equation 1).
/// It sums rather than averages, so the first frames after an event weigh alike.
class EventIntegrator {
public:
    EventIntegrator(std::size_t bands, Simd simd);

    /// `retention` is what it keeps from one frame to the next while the sound holds steady.
    void add(const StereoPowers& frame, float retention) noexcept;
    /// Integrates one more statistic of the frame just added, with the same memory.
    void add_also(std::span<const float> frame, std::span<float> sum) const noexcept;
    void reset() noexcept;

    [[nodiscard]] const StereoPowers& sums() const noexcept { return sums_; }
    /// How many frames each sum holds.
    [[nodiscard]] std::span<const float> frames() const noexcept { return frames_; }

private:
    Simd simd_;
    StereoPowers sums_;
    Samples frames_;
    Samples kept_;  // at the last frame
};

}  // namespace upmix
