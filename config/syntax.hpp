#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace upmix {

/// A value in a config file, and where it stands.
struct SyntaxNode {
    enum class Kind : std::uint8_t { scalar, group, list };

    Kind kind = Kind::group;
    std::string name;  ///< As typed. The root and a list's items have none.
    std::string text;  ///< Of a scalar, without quotes.
    std::vector<SyntaxNode> children;
    int line = 1;
    std::size_t begin = 0;  ///< Offsets of the value in the file's text, with quotes or brackets.
    std::size_t end = 0;
};

/// The root group of a config file's text. Throws an `InputError` with `FILE:LINE: cause`.
[[nodiscard]] SyntaxNode parse_syntax(std::string_view text, const std::string& path);

}  // namespace upmix
