#pragma once

#include <string>
#include <string_view>

#include "config/settings.hpp"

namespace upmix {

/// Reads speaker labels between commas or spaces, with `-` for a port that has no speaker:
/// "FL, FR, -, LFE". Throws `InputError`.
[[nodiscard]] ChannelMap parse_channel_map(std::string_view text);

[[nodiscard]] std::string format_channel_map(const ChannelMap& map);

}  // namespace upmix
