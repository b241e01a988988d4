#include "media/channel_mix.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <functional>
#include <numeric>
#include <stdexcept>

namespace upmix::media {
namespace {

constexpr ChannelMask rear_pair = bit::rl | bit::rr;
constexpr ChannelMask side_pair = bit::sl | bit::sr;

// What a change costs, where each channel of the result costs 1.
constexpr float renaming_cost = 0.25F;
constexpr float phantom_cost = 1.5F;

/// Speakers that together stand in for one that is missing.
struct Phantom {
    ChannelMask position;
    ChannelMask speakers;
    ChannelMask beside = 0;  ///< It stands in only where these exist too.
};
// A lone pair of surrounds stands at the sides, whatever its name, and would take a rear centre
// there with it in a larger layout.
constexpr std::array<Phantom, 7> phantoms{{
    {bit::rc, rear_pair, side_pair},
    {bit::flc, bit::fl | bit::fc},
    {bit::frc, bit::fr | bit::fc},
    {bit::tc, bit::tfl | bit::tfr | bit::trl | bit::trr},
    {bit::tc, bit::tfl | bit::tfr},
    {bit::tfc, bit::tfl | bit::tfr},
    {bit::trc, bit::trl | bit::trr},
}};

ChannelMask mask_of(std::span<const ChannelMask> positions) noexcept {
    return std::accumulate(positions.begin(), positions.end(), 0U, std::bit_or());
}

bool has_lone_pair(ChannelMask mask) noexcept {
    const ChannelMask surrounds = mask & (rear_pair | side_pair);
    return surrounds == rear_pair || surrounds == side_pair;
}

ChannelMask in_other_pair(ChannelMask position) noexcept {
    constexpr int apart = std::countr_zero(bit::sl) - std::countr_zero(bit::rl);
    return (position & rear_pair) << apart | (position & side_pair) >> apart;
}

struct Fit {
    ChannelMix mix;
    float cost;
};

std::optional<Fit> fit_into(std::span<const ChannelMask> positions, ChannelMask mask) {
    Fit fit{{mask, {}}, static_cast<float>(std::popcount(mask))};
    const bool renamable = has_lone_pair(mask_of(positions));
    for (std::size_t channel = 0; channel < positions.size(); ++channel) {
        const ChannelMask position = positions[channel];
        const auto has = [mask](ChannelMask speakers) {
            return speakers != 0 && (mask & speakers) == speakers;
        };
        const auto* phantom = std::ranges::find_if(phantoms, [&](const Phantom& one) {
            return one.position == position && has(one.speakers | one.beside);
        });
        ChannelMask speakers = position;
        if (!has(position) && renamable && std::has_single_bit(position) &&
            has(in_other_pair(position))) {
            speakers = in_other_pair(position);
            fit.cost += renaming_cost / 2;
        } else if (!has(position) && phantom != phantoms.end()) {
            speakers = phantom->speakers;
            fit.cost += phantom_cost;
        }
        if (!has(speakers)) {
            return std::nullopt;
        }
        const auto sharing = static_cast<std::size_t>(std::popcount(speakers));
        for (const ChannelMask speaker : positions_in_mask(speakers, sharing)) {
            fit.mix.entries.push_back(
                {channel, static_cast<std::size_t>(std::popcount(mask & (speaker - 1))),
                 1 / std::sqrt(static_cast<float>(sharing))});
        }
    }
    return fit;
}

}  // namespace

ChannelMask usual_mask(std::size_t channels) noexcept {
    // Mono, stereo, 3.0, quad, 5.0, 5.1, 6.1, 7.1, 5.1.4 and 7.1.4.
    constexpr std::array<ChannelMask, 13> masks{0,     0x4,   0x3, 0x7,     0x33, 0x37,   0x3F,
                                                0x70F, 0x63F, 0,   0x2D03F, 0,    0x2D63F};
    return channels < masks.size() ? masks[channels] : 0;
}

std::optional<ChannelMix> mix_into(std::span<const ChannelMask> positions,
                                   std::span<const ChannelMask> offered) {
    std::optional<Fit> best;
    for (const ChannelMask mask : offered) {
        std::optional<Fit> fit = fit_into(positions, mask);
        if (fit && (!best || fit->cost < best->cost)) {
            best = std::move(fit);
        }
    }
    if (!best) {
        return std::nullopt;
    }
    return std::move(best->mix);
}

LayoutMix mix_into_layout(std::span<const ChannelMask> positions) {
    // Up to 5.1 there is a layout for either name of the surrounds, so they keep theirs.
    const ChannelMask wanted = mask_of(positions);
    const ChannelMask needed = (wanted & ~(0x3F | side_pair)) == 0 ? wanted : 0;
    std::vector<ChannelMask> offered;
    for (const Layout& layout : all_layouts()) {
        if ((layout.wav_mask() & needed) == needed) {
            offered.push_back(layout.wav_mask());
        }
    }
    if (std::optional<ChannelMix> mix = mix_into(positions, offered)) {
        const auto layout = std::ranges::find_if(all_layouts(), [&](const Layout& one) {
            return !one.is_virtual() && one.wav_mask() == mix->mask;
        });
        return {&*layout, std::move(mix->entries)};
    }
    std::size_t placed = 0;
    while (mix_into(positions.first(placed + 1), offered)) {
        ++placed;
    }
    throw std::invalid_argument(fmt::format(
        "its channel mask gives channel {} no position in 7.1.4 or a smaller layout", placed + 1));
}

}  // namespace upmix::media
