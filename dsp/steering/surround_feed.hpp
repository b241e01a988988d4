#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "dsp/core/delay_line.hpp"
#include "dsp/decorrelation/surround_decorrelator.hpp"

namespace upmix {

/// Makes the surround channels: decorrelated ambience in every one, and direct sound, equally
/// delayed, in the pair nearest the sides.
class SurroundFeed {
public:
    /// `layout` has one or two surround pairs.
    SurroundFeed(const Timing& timing, const Layout& layout, const SurroundParameters& parameters,
                 Simd simd);

    /// Where `process` expects the direct sound of a side: 0 is left and 1 right.
    [[nodiscard]] std::size_t direct_channel(std::size_t side) const noexcept {
        return channels_[side];
    }
    /// Completes the surround channels of `speakers`.
    void process(const Block& ambience, Block& speakers) noexcept;
    void reset() noexcept;

private:
    Simd simd_;
    std::vector<std::size_t> channels_;  // left and right of each pair
    SurroundDecorrelator decorrelator_;
    std::array<DelayLine, 2> direct_delays_;
    Block decorrelated_;
};

}  // namespace upmix
