#include "config/encoding.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#include "config/error.hpp"
#include "config/file_io.hpp"

namespace upmix {
namespace {

using namespace std::string_view_literals;

struct MarkedEncoding {
    std::string_view mark;
    const char* encoding;
};
// The mark of UTF-32LE starts with that of UTF-16LE, so it comes first.
constexpr std::array<MarkedEncoding, 5> marked_encodings{{
    {"\xEF\xBB\xBF"sv, nullptr},
    {"\xFF\xFE\0\0"sv, "UTF-32LE"},
    {"\0\0\xFE\xFF"sv, "UTF-32BE"},
    {"\xFF\xFE"sv, "UTF-16LE"},
    {"\xFE\xFF"sv, "UTF-16BE"},
}};

MarkedEncoding detect_encoding(std::string_view bytes) {
    for (const MarkedEncoding& marked : marked_encodings) {
        if (bytes.starts_with(marked.mark)) {
            return marked;
        }
    }
    // A config file starts with an ASCII character, which in UTF-16 has one zero byte.
    if (bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0)) {
        return {{}, bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE"};
    }
    return {{}, nullptr};
}

std::string recode(std::string input, const char* from, const char* to, const std::string& path) {
    constexpr std::size_t most_growth = 4;  // From ASCII to UTF-32.
    std::string output(most_growth * input.size(), '\0');
    iconv_t converter = iconv_open(to, from);
    if (reinterpret_cast<std::intptr_t>(converter) == -1) {
        fail_at(path, 1, fmt::format("this system cannot convert {} to {}", from, to));
    }
    char* in = input.data();
    char* out = output.data();
    std::size_t in_left = input.size();
    std::size_t out_left = output.size();
    iconv(converter, &in, &in_left, &out, &out_left);
    iconv_close(converter);
    output.resize(output.size() - out_left);
    if (in_left > 0) {
        const auto line = static_cast<int>(1 + std::ranges::count(output, '\n'));
        fail_at(path, line, fmt::format("this is not valid {}", from));
    }
    return output;
}

/// Bytes in the character that starts `text`, or 0 if it is one that D-Bus would refuse.
std::size_t utf8_length(std::string_view text) noexcept {
    const auto lead = static_cast<unsigned char>(text.front());
    const auto length = static_cast<std::size_t>(std::countl_one(lead));
    if (length == 0) {
        return 1;
    }
    if (length == 1 || length > 4 || length > text.size()) {
        return 0;
    }
    char32_t code = lead & (0x7FU >> length);
    for (const char c : text.substr(1, length - 1)) {
        if ((c & 0xC0) != 0x80) {
            return 0;
        }
        code = code << 6 | (c & 0x3F);
    }
    constexpr std::array<char32_t, 5> least{0, 0, 0x80, 0x800, 0x10000};
    const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    const bool non_character = (code >= 0xFDD0 && code <= 0xFDEF) || (code & 0xFFFE) == 0xFFFE;
    return code < least[length] || code > 0x10FFFF || surrogate || non_character ? 0 : length;
}

}  // namespace

DecodedText decode_text(std::string_view bytes, const std::string& path) {
    if (bytes.size() > largest_config_file) {
        fail_at(path, 1, "the file is larger than 1 MiB");
    }
    const auto [mark, encoding] = detect_encoding(bytes);
    const std::string body(bytes.substr(mark.size()));
    return {encoding != nullptr ? recode(body, encoding, "UTF-8", path) : body, mark, encoding};
}

std::string encode_text(const DecodedText& decoded, const std::string& path) {
    const auto& [text, mark, encoding] = decoded;
    return std::string(mark) + (encoding != nullptr ? recode(text, "UTF-8", encoding, path) : text);
}

bool is_utf8(std::string_view text) noexcept {
    while (!text.empty()) {
        const std::size_t length = utf8_length(text);
        if (length == 0) {
            return false;
        }
        text.remove_prefix(length);
    }
    return true;
}

std::string replace_invalid_utf8(std::string_view text) {
    std::string valid;
    while (!text.empty()) {
        const std::size_t length = utf8_length(text);
        valid += length > 0 ? text.substr(0, length) : "?";
        text.remove_prefix(length > 0 ? length : 1);
    }
    return valid;
}

}  // namespace upmix
