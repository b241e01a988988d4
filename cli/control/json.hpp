#pragma once

#include <string>
#include <string_view>

namespace upmix::cli {

/// Quoted, and safe to show: control characters are escapes.
[[nodiscard]] std::string json_string(std::string_view text);

}  // namespace upmix::cli
