#pragma once

#include <cstddef>
#include <vector>

#include "dsp/layout.hpp"

namespace upmix {

/// The channels of two speakers that mirror each other. One on the median plane is its own mirror.
struct SpeakerPair {
    std::size_t left;
    std::size_t right;
    Placement place;  ///< Of the left one.

    [[nodiscard]] std::size_t channel(std::size_t side) const noexcept {
        return side == 0 ? left : right;
    }
    [[nodiscard]] float speakers() const noexcept { return left == right ? 1 : 2; }
};

/// The speakers that surround the listener: those at ear level and then the tops, each from the
/// front to the back.
[[nodiscard]] std::vector<SpeakerPair> surrounding_pairs(const Layout& layout);

}  // namespace upmix
