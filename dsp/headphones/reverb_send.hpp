#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/layout.hpp"
#include "dsp/timing.hpp"

namespace upmix {

/// The sum of all speakers but the subwoofer, for a room's tail. The tail has no direction, so it
/// need not turn with the head, and one long filter serves in place of one for each speaker.
class ReverbSend {
public:
    /// The layouts' channels lie side by side. Every speaker is late by `pre_delay` frames, and by
    /// its own `delay_of`.
    ReverbSend(const Timing& timing, std::span<const Layout* const> speakers, std::size_t pre_delay,
               Simd simd);

    /// In frames. Each speaker has its own, so that a sound in two adds in power whatever its
    /// phase.
    [[nodiscard]] static std::size_t delay_of(Speaker speaker, const Timing& timing) noexcept;

    /// One hop, of the channels that are `sounding`. The result holds until the next call, and is
    /// empty once it has died away.
    [[nodiscard]] std::span<const float> process(const Block& speakers,
                                                 const std::vector<bool>& sounding) noexcept;
    void reset() noexcept {
        clear(sum_);
        frames_to_sound_ = 0;
    }

    /// How many frames the sum can go on for after the last input.
    [[nodiscard]] std::size_t tail() const noexcept { return sum_.size() - hop_; }

private:
    struct Tap {
        std::size_t channel;
        std::size_t delay;
    };

    Simd simd_;
    std::size_t hop_;
    std::vector<Tap> taps_;
    Samples sum_;  // the last hop, and what has been delayed beyond it
    std::size_t frames_to_sound_ = 0;
};

}  // namespace upmix
