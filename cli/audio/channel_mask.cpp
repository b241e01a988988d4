#include "cli/audio/channel_mask.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <stdexcept>
#include <string>

#include "dsp/core/units.hpp"

namespace upmix::cli {
namespace {

// Mono, stereo, 3.0, quad, 5.0, 5.1, 6.1 and 7.1.
constexpr std::array<std::uint32_t, max_file_channels> usual_masks{0x4,  0x3,  0x7,   0x33,
                                                                   0x37, 0x3F, 0x70F, 0x63F};

struct Feed {
    std::size_t channel;
    Speaker speaker;
    float gain;
};

std::vector<Feed> feeds_of(std::span<const Position> positions) {
    std::vector<Feed> feeds;
    for (std::size_t channel = 0; channel < positions.size(); ++channel) {
        const auto found = std::ranges::find(
            all_speakers(), static_cast<std::uint32_t>(positions[channel]), &SpeakerInfo::wav_bit);
        if (positions[channel] == Position::rear_centre &&
            !std::ranges::equal(positions, wav_order(7))) {
            feeds.push_back({channel, Speaker::rear_left, sqrt_half});
            feeds.push_back({channel, Speaker::rear_right, sqrt_half});
        } else if (found != all_speakers().end()) {
            feeds.push_back({channel, found->speaker, 1});
        } else {
            throw std::invalid_argument("its channel mask gives channel " +
                                        std::to_string(channel + 1) +
                                        " no position in 7.1.4 or a smaller layout");
        }
    }
    return feeds;
}

}  // namespace

std::uint32_t channel_mask(const Layout& layout) noexcept {
    std::uint32_t mask = 0;
    for (const Placement& channel : layout.channels) {
        mask |= info(channel.speaker).wav_bit;
    }
    return mask;
}

Positions positions_in_mask(std::uint32_t mask, std::size_t channels) {
    Positions positions(channels, Position::unknown);
    for (std::size_t channel = 0; channel < channels && mask != 0; ++channel) {
        const std::uint32_t lowest = 1U << std::countr_zero(mask);
        positions[channel] = static_cast<Position>(lowest);
        mask &= ~lowest;
    }
    return positions;
}

Positions wav_order(std::size_t channels) {
    return positions_in_mask(usual_masks.at(channels - 1), channels);
}

Positions vorbis_order(std::size_t channels) {
    constexpr std::array order{Position::front_left, Position::centre,      Position::front_right,
                               Position::side_left,  Position::side_right,  Position::rear_left,
                               Position::rear_right, Position::rear_centre, Position::lfe};
    Positions positions = wav_order(channels);
    std::ranges::sort(positions, {},
                      [&](Position position) { return std::ranges::find(order, position); });
    return positions;
}

Routing route_channels(std::span<const Position> positions) {
    const std::vector<Feed> feeds = feeds_of(positions);
    Routing routing{};
    for (const Layout& layout : all_layouts()) {
        const bool fits =
            std::ranges::all_of(feeds, [&](const Feed& feed) { return layout.has(feed.speaker); });
        if (fits && !layout.binaural &&
            (routing.layout == nullptr || layout.size() < routing.layout->size())) {
            routing.layout = &layout;
        }
    }
    // 7.1.4 has every speaker, so a layout was found.
    for (const Feed& feed : feeds) {
        routing.routes.push_back(
            {feed.channel, routing.layout->channel_of(feed.speaker).value(), feed.gain});
    }
    return routing;
}

}  // namespace upmix::cli
