#include "dsp/layout.hpp"

#include <algorithm>
#include <stdexcept>
#include <string>

namespace upmix {
namespace {

constexpr std::array<SpeakerInfo, speaker_count> speaker_table{{
    {Speaker::front_left, "FL", "front left"},
    {Speaker::front_right, "FR", "front right"},
    {Speaker::centre, "FC", "centre"},
    {Speaker::lfe, "LFE", "subwoofer"},
    {Speaker::rear_left, "RL", "rear left"},
    {Speaker::rear_right, "RR", "rear right"},
    {Speaker::side_left, "SL", "side left"},
    {Speaker::side_right, "SR", "side right"},
}};

// Angles follow ITU-R BS.775: a lone surround pair stands at 110 degrees, whatever its name.
namespace at {
constexpr Placement fl{Speaker::front_left, 30};
constexpr Placement fr{Speaker::front_right, -30};
constexpr Placement fc{Speaker::centre, 0};
constexpr Placement lfe{Speaker::lfe, 0};
constexpr Placement rl{Speaker::rear_left, 110};
constexpr Placement rr{Speaker::rear_right, -110};
constexpr Placement sl{Speaker::side_left, 110};
constexpr Placement sr{Speaker::side_right, -110};
constexpr Placement rl_of_four{Speaker::rear_left, 145};
constexpr Placement rr_of_four{Speaker::rear_right, -145};
constexpr Placement sl_of_four{Speaker::side_left, 90};
constexpr Placement sr_of_four{Speaker::side_right, -90};

constexpr std::array mono{fc};
constexpr std::array stereo{fl, fr};
constexpr std::array two_one{fl, fr, lfe};
constexpr std::array three{fl, fr, fc};
constexpr std::array three_one{fl, fr, fc, lfe};
constexpr std::array quad{fl, fr, rl, rr};
constexpr std::array four_one{fl, fr, lfe, rl, rr};
constexpr std::array five{fl, fr, fc, rl, rr};
constexpr std::array five_one{fl, fr, fc, lfe, rl, rr};
constexpr std::array five_one_side{fl, fr, fc, lfe, sl, sr};
constexpr std::array seven_one{fl, fr, fc, lfe, rl_of_four, rr_of_four, sl_of_four, sr_of_four};
}  // namespace at

constexpr std::array layout_table{
    Layout{"1.0", at::mono},      Layout{"2.0", at::stereo},
    Layout{"2.1", at::two_one},   Layout{"3.0", at::three},
    Layout{"3.1", at::three_one}, Layout{"4.0", at::quad},
    Layout{"4.1", at::four_one},  Layout{"5.0", at::five},
    Layout{"5.1", at::five_one},  Layout{"5.1(side)", at::five_one_side},
    Layout{"7.1", at::seven_one}, Layout{"headphones", at::stereo, true},
};

}  // namespace

std::span<const SpeakerInfo, speaker_count> all_speakers() noexcept {
    return speaker_table;
}

const SpeakerInfo& info(Speaker speaker) noexcept {
    return speaker_table[index(speaker)];
}

std::optional<std::size_t> Layout::channel_of(Speaker speaker) const noexcept {
    for (std::size_t channel = 0; channel < channels.size(); ++channel) {
        if (channels[channel].speaker == speaker) {
            return channel;
        }
    }
    return std::nullopt;
}

std::span<const Layout> all_layouts() noexcept {
    return layout_table;
}

const Layout* find_layout(std::string_view name) noexcept {
    const auto* found = std::ranges::find(layout_table, name, &Layout::name);
    return found == layout_table.end() ? nullptr : found;
}

const Layout& layout_named(std::string_view name) {
    if (const Layout* layout = find_layout(name)) {
        return *layout;
    }
    throw std::invalid_argument("unknown layout \"" + std::string(name) + '"');
}

}  // namespace upmix
