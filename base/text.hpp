#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

namespace upmix {

/// Only ASCII letters change, so the result does not depend on the locale.
[[nodiscard]] std::string lower_case(std::string_view text);

[[nodiscard]] std::string_view trim(std::string_view text) noexcept;

[[nodiscard]] bool is_control(char c) noexcept;

[[nodiscard]] bool is_utf8(std::string_view text) noexcept;

/// Of UTF-8 text.
[[nodiscard]] std::size_t character_count(std::string_view text) noexcept;

/// `text` with a question mark for each byte that is not part of a UTF-8 character.
[[nodiscard]] std::string replace_invalid_utf8(std::string_view text);

/// `text` as one line that is safe to show in a terminal or a log. Control characters, and bytes
/// that are not UTF-8, become `\x1b` and the like. Applying it twice changes nothing more.
[[nodiscard]] std::string printable(std::string_view text);

/// In double quotes, with libconfig's escapes.
[[nodiscard]] std::string quote(std::string_view text);

/// `quote` for a message: cut short if long, and valid UTF-8 whatever it was given.
[[nodiscard]] std::string cite(std::string_view text);

/// "a, b or c".
[[nodiscard]] std::string one_of(std::span<const std::string> words);

/// `; did you mean "x"?` for the candidate spelt most like `typed`, or nothing if none is close.
[[nodiscard]] std::string did_you_mean(std::string_view typed,
                                       std::span<const std::string> candidates);

}  // namespace upmix
