#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "dsp/core/samples.hpp"
#include "dsp/plan.hpp"
#include "dsp/timing.hpp"

namespace upmix {

/// The speakers that one path plays to, within a larger block.
class SpeakerFeeds {
public:
    SpeakerFeeds(Block& block, std::size_t first, std::span<float> bass) noexcept
        : block_(&block), first_(first), bass_(bass) {}

    /// An LFE channel is for the input's own, which no filter touches.
    [[nodiscard]] std::span<float> operator[](std::size_t channel) const noexcept {
        return (*block_)[first_ + channel];
    }
    /// For the bass of an upmix, as mono at unity gain, from which `BassManager` makes more.
    [[nodiscard]] std::span<float> bass() const noexcept { return bass_; }

private:
    Block* block_;
    std::size_t first_;
    std::span<float> bass_;
};

/// One hop of the sum of all paths.
struct Bed {
    Bed(const Timing& timing, const Plan& plan);

    void clear() noexcept;
    /// Where `path` adds its sound.
    [[nodiscard]] SpeakerFeeds feeds_for(const PathPlan& path) noexcept;

    Block speakers;  ///< The output's channels.
    Samples bass;
    Block virtual_speakers;  ///< Those of `Plan::virtual_speakers`.
    /// For each of them, whether any path has played to it. The others are silent.
    std::vector<bool> sounding;
};

}  // namespace upmix
