#pragma once

#include <string>

#include "plugins/head.hpp"

namespace upmix {

/// As `load_head`, but gives the last call's head again if the file and the rate are as they were.
/// Hosts make a plug-in for each track, or for each song. Any thread may call it.
[[nodiscard]] Head shared_head(const std::string& path, int sample_rate);

}  // namespace upmix
