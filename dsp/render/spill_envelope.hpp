#pragma once

#include <cstddef>
#include <span>

#include "dsp/core/simd.hpp"
#include "dsp/parameters.hpp"
#include "dsp/timing.hpp"
#include "dsp/tuning.hpp"

namespace upmix {

/// The largest sample that `speaker` can take ahead of the trims, without waking the limiter.
[[nodiscard]] float spill_limit(const Parameters& parameters, Speaker speaker) noexcept;
[[nodiscard]] bool passes_limit(std::span<const float> samples, float limit, Simd simd) noexcept;

/// How far a spill moves its speakers, from 0 to 1. It looks ahead only within a hop.
class SpillEnvelope {
public:
    SpillEnvelope(const Timing& timing, const Tuning& tuning) noexcept;

    /// Replaces what each frame of a hop needs by the gentlest envelope over those needs that
    /// starts where the last hop ended.
    void follow(std::span<float> amounts) noexcept;
    [[nodiscard]] bool rests() const noexcept { return amount_ == 0; }
    void reset() noexcept;

private:
    float attack_step_;  // for each frame
    float release_step_;
    std::size_t hold_frames_;
    float amount_ = 0;
    std::size_t hold_left_ = 0;
};

}  // namespace upmix
