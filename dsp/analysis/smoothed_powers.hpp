#pragma once

#include <cstddef>
#include <span>

#include "dsp/analysis/leaky_integrator.hpp"
#include "dsp/analysis/stereo_powers.hpp"

namespace upmix {

/// `StereoPowers`, summed over the recent frames by a leaky integrator.
class SmoothedPowers {
public:
    SmoothedPowers(std::size_t bands, AuditoryEvents events, Simd simd)
        : integrator_(bands, events, simd), sums_(bands) {}

    void add(const StereoPowers& frame, float forgetting) noexcept {
        integrator_.add_power(frame.sum, sums_.sum, forgetting);
        integrator_.add(frame.difference, sums_.difference);
        integrator_.add(frame.cross, sums_.cross);
    }
    void reset() noexcept { integrator_.reset(); }

    [[nodiscard]] const StereoPowers& sums() const noexcept { return sums_; }
    /// For further statistics of the frame just added.
    [[nodiscard]] const LeakyIntegrator& integrator() const noexcept { return integrator_; }
    [[nodiscard]] std::span<const float> frames() const noexcept { return integrator_.frames(); }

private:
    LeakyIntegrator integrator_;
    StereoPowers sums_;
};

}  // namespace upmix
