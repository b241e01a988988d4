#pragma once

#include <cstddef>

#include "dsp/core/mix_bus.hpp"
#include "dsp/plan.hpp"
#include "dsp/timing.hpp"

namespace upmix {

/// Where one path adds its sound.
struct SpeakerFeeds {
    /// An LFE channel is for the input's own, which no filter touches.
    MixBus& speakers;
    std::size_t first_speaker;
    /// One channel, for the bass of an upmix at unity gain, from which `BassManager` makes more.
    MixBus& bass;
};

/// One hop of the sum of all paths.
struct Bed {
    Bed(const Timing& timing, const Plan& plan, Simd simd);

    /// Starts on the next hop.
    void restart() noexcept;
    [[nodiscard]] SpeakerFeeds feeds_for(const PathPlan& path) noexcept {
        return {path.binaural ? virtual_speakers : speakers, path.first_speaker, bass};
    }

    MixBus speakers;          ///< Those of `Plan::bed`.
    MixBus virtual_speakers;  ///< Those of `Plan::virtual_speakers`.
    MixBus bass;
};

}  // namespace upmix
