#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

namespace upmix {

/// Speaker positions. The first eight are in the order of 7.1's channels.
enum class Speaker : std::uint8_t {
    front_left,
    front_right,
    centre,
    lfe,
    rear_left,
    rear_right,
    side_left,
    side_right,
    rear_centre,
    top_front_left,
    top_front_right,
    top_rear_left,
    top_rear_right,
};
inline constexpr std::size_t speaker_count = 13;

[[nodiscard]] constexpr std::size_t index(Speaker speaker) noexcept {
    return static_cast<std::size_t>(speaker);
}

/// The groups of speakers that the renderer and the settings treat alike.
enum class Zone : std::uint8_t { front, centre, lfe, surround, top };

struct SpeakerInfo {
    Speaker speaker;
    std::string_view label;  ///< As PipeWire spells it: "FL".
    std::string_view name;   ///< For people: "front left".
    std::uint32_t wav_bit;   ///< In a WAV file's channel mask: 0x1.
    Zone zone;
};

/// Every speaker, in the order of `Speaker`.
[[nodiscard]] std::span<const SpeakerInfo, speaker_count> all_speakers() noexcept;
[[nodiscard]] const SpeakerInfo& info(Speaker speaker) noexcept;

/// As the listener sees it.
struct Direction {
    float azimuth_deg;        ///< 0 is ahead, and positive is to the left.
    float elevation_deg = 0;  ///< 0 is ear level, and positive is up.
};

/// Along the great circle, from 0 to 180.
[[nodiscard]] float angle_between_deg(Direction a, Direction b) noexcept;

/// One channel of a layout.
struct Placement {
    Speaker speaker;
    float azimuth_deg;
    float elevation_deg = 0;

    [[nodiscard]] Direction direction() const noexcept { return {azimuth_deg, elevation_deg}; }
    [[nodiscard]] Zone zone() const noexcept { return info(speaker).zone; }
};

/// A set of channels. Layouts are rows of one table, so they compare by address.
struct Layout {
    std::string_view name;
    std::span<const Placement> channels;  ///< In WAV order.
    bool binaural = false;                ///< The two channels are ears, not speakers.
    bool transaural = false;              ///< The front pair plays the surrounds too.

    /// It stands in for more speakers than it has, so it is only ever an output, and by choice.
    [[nodiscard]] bool is_virtual() const noexcept { return binaural || transaural; }
    [[nodiscard]] std::size_t size() const noexcept { return channels.size(); }
    [[nodiscard]] std::optional<std::size_t> channel_of(Speaker speaker) const noexcept;
    [[nodiscard]] bool has(Speaker speaker) const noexcept {
        return channel_of(speaker).has_value();
    }
    /// How many of its speakers are in `zone`.
    [[nodiscard]] std::size_t count(Zone zone) const noexcept;
    [[nodiscard]] std::uint32_t wav_mask() const noexcept;
};

[[nodiscard]] std::span<const Layout> all_layouts() noexcept;

/// The layout called `name`, such as "5.1(side)", or null.
[[nodiscard]] const Layout* find_layout(std::string_view name) noexcept;

/// As `find_layout`, but throws `std::invalid_argument` for an unknown name.
[[nodiscard]] const Layout& layout_named(std::string_view name);

}  // namespace upmix
