#include "engine/equaliser/lines.hpp"

#include <algorithm>
#include <array>
#include <initializer_list>
#include <span>
#include <utility>

#include "base/encoding.hpp"
#include "base/text.hpp"
#include "engine/equaliser/scanner.hpp"

namespace upmix {
namespace {

/// What locales, web pages and joined files put in place of plain characters.
constexpr auto look_alikes = std::to_array<std::pair<std::string_view, char>>({
    {"\r\n", '\n'},
    {"\r", '\n'},
    {"\u00A0", ' '},
    {"\u202F", ' '},
    {"\u2009", ' '},
    {"\uFEFF", ' '},
    {"\u2212", '-'},
});

std::string with_plain_characters(std::string_view text) {
    const bool latin = !is_utf8(text);
    std::string plain;
    while (!text.empty()) {
        const auto* found = std::ranges::find_if(
            look_alikes, [&](const auto& pair) { return text.starts_with(pair.first); });
        if (found != look_alikes.end()) {
            plain += found->second;
            text.remove_prefix(found->first.size());
        } else {
            plain += latin && text[0] == '\xA0' ? ' ' : text[0];
            text.remove_prefix(1);
        }
    }
    // DOS ends a file so.
    return plain.ends_with('\x1A') ? plain.substr(0, plain.size() - 1) : plain;
}

bool starts_with_any(const EqLine& line, std::initializer_list<std::string_view> phrases) {
    return std::ranges::any_of(
        phrases, [&](std::string_view phrase) { return LineScanner(line.text).take(phrase); });
}

bool heads_table(const EqLine& line) {
    return starts_with_any(line, {"number enabled control type frequency(hz) gain(db) q"});
}

bool names_equaliser(const EqLine& line) {
    return starts_with_any(line, {"equaliser :", "equalizer :"});
}

/// Whether it would change the sound, even if mistyped, and so must not pass for free text.
bool looks_like_filter(const EqLine& line) {
    const std::string text = lower_case(line.text);
    LineScanner bare(text);
    const bool is_bare_command =
        (bare.take("preamp") || bare.take("graphiceq")) && bare.at_number();
    return starts_with_any(line, {"preamp :", "graphiceq :"}) || is_bare_command ||
           (text.find(" fc ") != std::string::npos && text.find(" on ") != std::string::npos) ||
           (text.starts_with("filter") && text.find(": on ") != std::string::npos);
}

/// How many lines at the start of `lines` are part of REW's heading.
std::size_t heading_length(std::span<const EqLine> lines) {
    const EqLine& first = lines[0];
    if (starts_with_any(first, {"filter settings file", "room eq", "dated :"})) {
        return 1;
    }
    if (starts_with_any(first, {"notes :"})) {
        // They run on over any number of lines, if the rest of the heading follows.
        const auto end = std::ranges::find_if(lines.subspan(1), [](const EqLine& line) {
            return names_equaliser(line) || heads_table(line) || looks_like_filter(line) ||
                   starts_with_any(line, {"notes :"});
        });
        const bool closed = end != lines.end() && (names_equaliser(*end) || heads_table(*end));
        return closed ? end - lines.begin() : 1;
    }
    if (names_equaliser(first)) {
        // The measurement's name is on the very next line.
        const bool named = lines.size() > 1 && lines[1].number == first.number + 1 &&
                           !looks_like_filter(lines[1]) && !heads_table(lines[1]) &&
                           !starts_with_any(lines[1], {"channel :", "include :", "convolution :",
                                                       "delay :", "copy :", "device :"});
        return named ? 2 : 1;
    }
    // Above a table stands the name of the equaliser.
    const bool is_name = lines.size() > 1 && heads_table(lines[1]) &&
                         first.text.find(':') == std::string::npos &&
                         !LineScanner(first.text).at_number();
    return is_name || starts_with_any(first, {"compound filters"}) ? 1 : 0;
}

}  // namespace

std::string plain_text(std::string_view bytes, const std::string& path) {
    return with_plain_characters(decode_text(bytes, path).text);
}

std::vector<EqLine> split_lines(std::string_view text) {
    std::vector<EqLine> all;
    int number = 1;
    for (std::size_t start = 0; start < text.size(); ++number) {
        const std::size_t end = std::min(text.find('\n', start), text.size());
        const std::string_view line = trim(text.substr(start, end - start));
        if (!line.empty()) {
            all.push_back({number, std::string(line)});
        }
        start = end + 1;
    }
    return all;
}

std::vector<EqLine> command_lines(std::vector<EqLine> all) {
    std::erase_if(all, [](const EqLine& line) { return line.text.starts_with('#'); });
    for (EqLine& line : all) {
        std::ranges::replace(line.text, '\t', ' ');
    }
    std::vector<EqLine> commands;
    bool in_table = false;
    for (std::size_t at = 0; at < all.size();) {
        if (heads_table(all[at])) {
            in_table = true;
            ++at;
        } else if (const std::size_t length = heading_length(std::span(all).subspan(at))) {
            at += length;
        } else {
            all[at].is_row = in_table && LineScanner(all[at].text).at_number();
            commands.push_back(std::move(all[at++]));
        }
    }
    return commands;
}

}  // namespace upmix
