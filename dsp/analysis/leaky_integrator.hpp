#pragma once

#include <cstddef>
#include <limits>
#include <span>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"

namespace upmix {

/// The changes of a band's power, as ratios to its mean, that halve an integrator's memory.
struct AuditoryEvents {
    static constexpr float never = std::numeric_limits<float>::infinity();

    float rise;
    float fall;
};

/// A leaky integrator for each band that forgets at an auditory event, a leap or a drop in the
/// band's power, and then lengthens its memory again (EP 2 162 882, equation 1).
///
/// It holds the memory's length, and its user holds the sums. They are sums rather than means, so
/// the first frames after an event weigh alike.
class LeakyIntegrator {
public:
    LeakyIntegrator(std::size_t bands, AuditoryEvents events, Simd simd);

    /// Starts a frame: decides from its `power` how much each band forgets, and adds it to `sum`.
    /// `forgetting` is the forgetting factor while the sound holds steady.
    void add_power(std::span<const float> power, std::span<float> sum, float forgetting) noexcept;
    /// Adds another statistic of that frame to its sum, with the same memory.
    void add(std::span<const float> statistic, std::span<float> sum) const noexcept;
    /// The next frame replaces all sums.
    void reset() noexcept { clear(frames_); }

    /// How many frames each sum holds.
    [[nodiscard]] std::span<const float> frames() const noexcept { return frames_; }

private:
    Simd simd_;
    AuditoryEvents events_;
    Samples frames_;
    Samples forgetting_;  // of each band, at the last frame
};

}  // namespace upmix
