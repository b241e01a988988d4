#include "cli/control/json.hpp"

#include <fmt/format.h>

#include "base/text.hpp"

namespace upmix::cli {

std::string json_string(std::string_view text) {
    const std::string valid = replace_invalid_utf8(text);
    std::string json = "\"";
    for (std::size_t i = 0; i < valid.size(); ++i) {
        // The C1 controls are U+0080 to U+009F, and in UTF-8 their second byte is their number.
        const bool is_c1 = valid[i] == '\xC2' && static_cast<unsigned char>(valid[i + 1]) < 0xA0;
        i += is_c1 ? 1 : 0;
        const char c = valid[i];
        if (is_c1 || is_control(c)) {
            json += fmt::format("\\u{:04x}", static_cast<unsigned char>(c));
        } else {
            json += fmt::format("{}{}", c == '"' || c == '\\' ? "\\" : "", c);
        }
    }
    return json + '"';
}

std::string with_commas(std::span<const std::string> items) {
    std::string list;
    for (const std::string& item : items) {
        list += (list.empty() ? "" : ", ") + item;
    }
    return list;
}

}  // namespace upmix::cli
