#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "dsp/layout.hpp"

namespace upmix::cli {

/// Where a file's channel is meant to play, as its bit in a WAV channel mask.
enum class Position : std::uint32_t {
    unknown = 0,
    front_left = 0x1,
    front_right = 0x2,
    centre = 0x4,
    lfe = 0x8,
    rear_left = 0x10,
    rear_right = 0x20,
    rear_centre = 0x100,
    side_left = 0x200,
    side_right = 0x400,
};
using Positions = std::vector<Position>;  ///< One for each channel, in the file's order.

inline constexpr std::size_t max_file_channels = speaker_count;

[[nodiscard]] std::uint32_t channel_mask(const Layout& layout) noexcept;
[[nodiscard]] Positions positions_in_mask(std::uint32_t mask, std::size_t channels);

/// What WAV and FLAC files mean when they have no mask. `channels` is 1 to `max_file_channels`.
[[nodiscard]] Positions wav_order(std::size_t channels);
/// The fixed order of Ogg Vorbis and Opus.
[[nodiscard]] Positions vorbis_order(std::size_t channels);

/// How a file's channels become those of a layout.
struct Routing {
    struct Route {
        std::size_t from;
        std::size_t to;
        float gain;
    };
    const Layout* layout;
    std::vector<Route> routes;
};

/// Into the smallest layout that has a speaker for each position. A rear centre plays from both
/// rear speakers. Throws `std::invalid_argument` for a position that no layout has.
[[nodiscard]] Routing route_channels(std::span<const Position> positions);

}  // namespace upmix::cli
