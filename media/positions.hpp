#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace upmix::media {

/// A set of speakers, as in a WAV file. FFmpeg and Core Audio number them alike.
using ChannelMask = std::uint32_t;

/// For each of a file's channels in turn, the bit of its speaker, or 0 if it has none. A speaker
/// that has no bit of its own has those of the speakers that it stands between.
using SpeakerBits = std::vector<ChannelMask>;

namespace bit {
inline constexpr ChannelMask fl = 0x1;
inline constexpr ChannelMask fr = 0x2;
inline constexpr ChannelMask fc = 0x4;
inline constexpr ChannelMask lfe = 0x8;
inline constexpr ChannelMask rl = 0x10;
inline constexpr ChannelMask rr = 0x20;
inline constexpr ChannelMask flc = 0x40;
inline constexpr ChannelMask frc = 0x80;
inline constexpr ChannelMask rc = 0x100;
inline constexpr ChannelMask sl = 0x200;
inline constexpr ChannelMask sr = 0x400;
inline constexpr ChannelMask tc = 0x800;
inline constexpr ChannelMask tfl = 0x1000;
inline constexpr ChannelMask tfc = 0x2000;
inline constexpr ChannelMask tfr = 0x4000;
inline constexpr ChannelMask trl = 0x8000;
inline constexpr ChannelMask trc = 0x10000;
inline constexpr ChannelMask trr = 0x20000;
}  // namespace bit

/// The bits of `mask` from the lowest up, which is the order of a WAV file's channels.
[[nodiscard]] inline SpeakerBits positions_in_mask(ChannelMask mask, std::size_t channels) {
    SpeakerBits positions(channels);
    for (ChannelMask& position : positions) {
        position = mask & (~mask + 1);
        mask -= position;
    }
    return positions;
}

/// Part of one channel goes into another.
struct MixEntry {
    std::size_t from;
    std::size_t to;
    float gain;
};

}  // namespace upmix::media
