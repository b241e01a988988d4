#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>

#include "dsp/core/ramp.hpp"

namespace upmix::pw {

/// Fades an inlet out before an app leaves it in mid-sound, and another in as the app arrives.
class InletGate {
public:
    enum class Mode : std::uint8_t {
        open,      ///< Sound that follows silence passes from its first sample.
        closed,    ///< It fades out.
        arriving,  ///< Sound that follows silence fades in.
    };

    // On the main thread.

    void set(Mode mode) noexcept { mode_ = mode; }
    /// It has faded out.
    [[nodiscard]] bool is_shut() const noexcept { return gain_ == 0; }

    // On the audio thread.

    /// The gain over a block of this length. `sounds` is asked only if the answer matters.
    [[nodiscard]] Glide next(float block_ms, const auto& sounds) noexcept {
        const Mode mode = mode_;
        const float from = gain_;
        if (mode == Mode::open && from == 1) {
            return Glide::steady(1);
        }
        const float step = (mode == Mode::closed ? -block_ms : block_ms) / fade_ms;
        const float after_silence = mode == Mode::open ? 1 : 0;
        const float to = sounds() ? std::clamp(from + step, 0.0F, 1.0F) : after_silence;
        gain_ = to;
        return {from, to};
    }

private:
    /// Longer is smoother on deep bass, and a longer dip.
    static constexpr float fade_ms = 30;

    std::atomic<Mode> mode_ = Mode::open;
    std::atomic<float> gain_ = 1;
};

}  // namespace upmix::pw
