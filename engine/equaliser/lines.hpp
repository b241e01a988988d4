#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace upmix {

/// A line of an equaliser file that has to be understood.
struct EqLine {
    int number;
    std::string text;
    bool is_row = false;  ///< Of REW's table.
};

/// A file in any encoding, with plain spaces, minus signs and line ends. Throws an `InputError`
/// that names `path`.
[[nodiscard]] std::string plain_text(std::string_view bytes, const std::string& path);

/// The lines of such text, less blank ones.
[[nodiscard]] std::vector<EqLine> split_lines(std::string_view text);

/// Those less comments and REW's heading, and with spaces for tabs.
[[nodiscard]] std::vector<EqLine> command_lines(std::vector<EqLine> all);

}  // namespace upmix
