#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "dsp/layout.hpp"
#include "media/positions.hpp"

namespace upmix::media {

/// The speakers that a file means when it names none, or 0 if that many have no usual order.
[[nodiscard]] ChannelMask usual_mask(std::size_t channels) noexcept;

/// How some channels become those of `mask`, in WAV order.
struct ChannelMix {
    ChannelMask mask;
    std::vector<MixEntry> entries;
};

/// Into the best of the `offered` sets of speakers, if any will do: a small one that changes
/// little. A lone pair of surrounds may go by the other pair's name, and a speaker that is missing
/// may be played by its neighbours.
[[nodiscard]] std::optional<ChannelMix> mix_into(std::span<const ChannelMask> positions,
                                                 std::span<const ChannelMask> offered);

struct LayoutMix {
    const Layout* layout;
    std::vector<MixEntry> entries;
};

/// As `mix_into`, for the layouts. Throws `std::invalid_argument` for a channel with no place.
[[nodiscard]] LayoutMix mix_into_layout(std::span<const ChannelMask> positions);

}  // namespace upmix::media
