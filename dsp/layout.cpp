#include "dsp/layout.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <initializer_list>
#include <numbers>
#include <stdexcept>
#include <string>

namespace upmix {
namespace {

constexpr std::array<SpeakerInfo, speaker_count> speaker_table{{
    {Speaker::front_left, "FL", "front left", 0x1, Zone::front},
    {Speaker::front_right, "FR", "front right", 0x2, Zone::front},
    {Speaker::centre, "FC", "centre", 0x4, Zone::centre},
    {Speaker::lfe, "LFE", "subwoofer", 0x8, Zone::lfe},
    {Speaker::rear_left, "RL", "rear left", 0x10, Zone::surround},
    {Speaker::rear_right, "RR", "rear right", 0x20, Zone::surround},
    {Speaker::side_left, "SL", "side left", 0x200, Zone::surround},
    {Speaker::side_right, "SR", "side right", 0x400, Zone::surround},
    {Speaker::rear_centre, "RC", "rear centre", 0x100, Zone::surround},
    {Speaker::top_front_left, "TFL", "top front left", 0x1000, Zone::top},
    {Speaker::top_front_right, "TFR", "top front right", 0x4000, Zone::top},
    {Speaker::top_rear_left, "TRL", "top rear left", 0x8000, Zone::top},
    {Speaker::top_rear_right, "TRR", "top rear right", 0x20000, Zone::top},
}};

enum class Reproduction : std::uint8_t { discrete, binaural, transaural };

/// A row of the table of layouts: a name, and each speaker's azimuth and elevation in WAV order.
struct LayoutRow {
    constexpr LayoutRow(std::string_view row_name, std::initializer_list<Placement> speakers,
                        Reproduction kind = Reproduction::discrete)
        : name(row_name), size(speakers.size()), reproduction(kind) {
        std::ranges::copy(speakers, channels.begin());
    }

    std::string_view name;
    std::array<Placement, speaker_count> channels{};
    std::size_t size;
    Reproduction reproduction;
};

// Angles follow ITU-R BS.775, and BS.2051 where there are tops. A lone surround pair stands at 110
// degrees, whatever its name.
constexpr auto layout_rows = [] {
    using enum Speaker;
    constexpr Placement fl{front_left, 30};
    constexpr Placement fr{front_right, -30};
    constexpr Placement fc{centre, 0};
    constexpr Placement sub{lfe, 0};
    // clang-format off
    return std::to_array<LayoutRow>({
        {"1.0", {fc}},
        {"2.0", {fl, fr}},
        {"2.1", {fl, fr, sub}},
        {"3.0", {fl, fr, fc}},
        {"3.1", {fl, fr, fc, sub}},
        {"4.0", {fl, fr, {rear_left, 110}, {rear_right, -110}}},
        {"4.1", {fl, fr, sub, {rear_left, 110}, {rear_right, -110}}},
        {"5.0", {fl, fr, fc, {rear_left, 110}, {rear_right, -110}}},
        {"5.1", {fl, fr, fc, sub, {rear_left, 110}, {rear_right, -110}}},
        {"5.1(side)", {fl, fr, fc, sub, {side_left, 110}, {side_right, -110}}},
        {"6.1", {fl, fr, fc, sub, {rear_centre, 180}, {side_left, 110}, {side_right, -110}}},
        {"7.1", {fl, fr, fc, sub, {rear_left, 145}, {rear_right, -145},
                 {side_left, 90}, {side_right, -90}}},
        {"5.1.2", {fl, fr, fc, sub, {rear_left, 110}, {rear_right, -110},
                   {top_front_left, 30, 30}, {top_front_right, -30, 30}}},
        {"5.1.4", {fl, fr, fc, sub, {rear_left, 110}, {rear_right, -110},
                   {top_front_left, 30, 30}, {top_front_right, -30, 30},
                   {top_rear_left, 110, 30}, {top_rear_right, -110, 30}}},
        {"7.1.2", {fl, fr, fc, sub, {rear_left, 135}, {rear_right, -135},
                   {side_left, 90}, {side_right, -90},
                   {top_front_left, 45, 30}, {top_front_right, -45, 30}}},
        {"7.1.4", {fl, fr, fc, sub, {rear_left, 135}, {rear_right, -135},
                   {side_left, 90}, {side_right, -90},
                   {top_front_left, 45, 30}, {top_front_right, -45, 30},
                   {top_rear_left, 135, 30}, {top_rear_right, -135, 30}}},
        {"headphones", {fl, fr}, Reproduction::binaural},
        {"virtual", {fl, fr}, Reproduction::transaural},
        {"virtual-2.1", {fl, fr, sub}, Reproduction::transaural},
    });
    // clang-format on
}();

constexpr auto layout_table = [] {
    std::array<Layout, layout_rows.size()> layouts{};
    std::ranges::transform(layout_rows, layouts.begin(), [](const LayoutRow& row) {
        return Layout{row.name,
                      {row.channels.data(), row.size},
                      row.reproduction == Reproduction::binaural,
                      row.reproduction == Reproduction::transaural};
    });
    return layouts;
}();

}  // namespace

std::span<const SpeakerInfo, speaker_count> all_speakers() noexcept {
    return speaker_table;
}

const SpeakerInfo& info(Speaker speaker) noexcept {
    return speaker_table[index(speaker)];
}

float angle_between_deg(Direction a, Direction b) noexcept {
    constexpr double radians = std::numbers::pi / 180;
    const double around = std::abs(std::remainder(a.azimuth_deg - b.azimuth_deg, 360.0)) * radians;
    const double up_a = a.elevation_deg * radians;
    const double up_b = b.elevation_deg * radians;
    const double cosine =
        std::sin(up_a) * std::sin(up_b) + std::cos(up_a) * std::cos(up_b) * std::cos(around);
    return static_cast<float>(std::acos(std::clamp(cosine, -1.0, 1.0)) / radians);
}

std::optional<std::size_t> Layout::channel_of(Speaker speaker) const noexcept {
    for (std::size_t channel = 0; channel < channels.size(); ++channel) {
        if (channels[channel].speaker == speaker) {
            return channel;
        }
    }
    return std::nullopt;
}

std::size_t Layout::count(Zone zone) const noexcept {
    return static_cast<std::size_t>(std::ranges::count(channels, zone, &Placement::zone));
}

std::uint32_t Layout::wav_mask() const noexcept {
    std::uint32_t mask = 0;
    for (const Placement& channel : channels) {
        mask |= info(channel.speaker).wav_bit;
    }
    return mask;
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
