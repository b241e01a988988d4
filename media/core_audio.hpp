#pragma once

#include <cstddef>
#include <optional>

#include "media/link.hpp"
#include "media/positions.hpp"

namespace upmix::media {

/// What FFmpeg does not tell of an AIFF or a CAF file. Version 5.1 names the speakers of a Core
/// Audio layout, and forgets the order that they are in.
struct CoreAudioHeader {
    SpeakerBits positions;  ///< Empty if there is no layout, or one that is not known here.
    bool cut_short = false;
};

/// Nothing for another format. Ends `link` where another such file follows.
[[nodiscard]] std::optional<CoreAudioHeader> read_core_audio_header(Link& link);

}  // namespace upmix::media
