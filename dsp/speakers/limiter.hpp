#pragma once

#include <cstddef>
#include <utility>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/timing.hpp"

namespace upmix {

/// Keeps every sample within a ceiling by one gain for all channels, so the image holds still.
/// It delays by `Timing::look_ahead`. Audio that stays under the ceiling passes bit for bit.
class Limiter {
public:
    Limiter(const Timing& timing, std::size_t channels, float ceiling_db, Simd simd);

    /// One hop of finite samples.
    void process(const Block& in, Block& out) noexcept;
    void reset() noexcept;

    /// The lowest gain since the last call: 1 if it did nothing.
    [[nodiscard]] float take_lowest_gain() noexcept { return std::exchange(lowest_gain_, 1.0F); }

private:
    /// Returns whether `in` passes the ceiling.
    bool delay(const Block& in, Block& out) noexcept;
    void find_peaks(const Block& in) noexcept;
    void follow(float peak) noexcept;
    float smoothed_envelope() noexcept;
    void apply_gains(Block& out) const noexcept;

    Simd simd_;
    float ceiling_;
    std::size_t hold_frames_;
    float release_per_frame_;
    float near_peak_;  // a peak this close under the ceiling would pass it within the look-ahead

    Block waiting_;  // the end of the last hop
    Samples peaks_;  // of all channels, for each frame of the hop
    Samples gains_;

    float envelope_ = 1;  // the gain that the peaks call for, before smoothing
    std::size_t hold_left_ = 0;
    Samples recent_;  // the envelope over the look-ahead, as a ring
    std::size_t oldest_ = 0;
    double recent_sum_;  // exact, so that the gain returns to exactly 1
    float lowest_gain_ = 1;
};

}  // namespace upmix
