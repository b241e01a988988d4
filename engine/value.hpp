#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <variant>

namespace upmix {

/// A setting's value. On D-Bus these are `b`, `d` and `s`.
using Value = std::variant<bool, double, std::string>;

/// The bare value, as `upmix get` prints it: `true`, `-3.5`, `5.1(side)`.
[[nodiscard]] std::string to_text(const Value& value);

/// The value as a config file holds it: text is quoted and escaped.
[[nodiscard]] std::string to_literal(const Value& value);

/// A finite decimal number that fills all of `text`, whatever the locale.
[[nodiscard]] std::optional<double> parse_number(std::string_view text);

/// The double that prints as `number` does: 0.6, not 0.60000002.
[[nodiscard]] double widen(float number);

}  // namespace upmix
