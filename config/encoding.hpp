#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace upmix {

[[nodiscard]] bool is_utf8(std::string_view text) noexcept;

/// `text` with a question mark for each byte that is not part of a UTF-8 character.
[[nodiscard]] std::string replace_invalid_utf8(std::string_view text);

}  // namespace upmix
