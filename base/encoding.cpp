#include "base/encoding.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cstdint>

#include "base/file_io.hpp"
#include "base/input_error.hpp"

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
    // Our files start with an ASCII character, which in UTF-16 has one zero byte.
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

}  // namespace

DecodedText decode_text(std::string_view bytes, const std::string& path) {
    if (bytes.size() > largest_text_file) {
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

}  // namespace upmix
