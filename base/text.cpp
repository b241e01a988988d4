#include "base/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <vector>

namespace upmix {
namespace {

constexpr std::size_t longest_citation = 80;

/// Insertions, deletions, substitutions and swaps of neighbours that turn `a` into `b`.
std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    std::vector<std::size_t> above = row;
    std::vector<std::size_t> two_above = row;
    for (std::size_t i = 1; i <= a.size(); ++i) {
        two_above.swap(above);
        above.swap(row);
        row[0] = i;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            const std::size_t substitution = above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
            row[j] = std::min({above[j] + 1, row[j - 1] + 1, substitution});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                row[j] = std::min(row[j], two_above[j - 2] + 1);
            }
        }
    }
    return row.back();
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

/// `character` is one that a terminal obeys: a C0 or C1 control, or one that reorders the line.
bool is_command(std::string_view character) noexcept {
    return is_control(character.front()) || (character >= "\xC2\x80" && character <= "\xC2\x9F") ||
           (character.size() == 3 && character.starts_with("\xE2\x80") &&
            character.substr(2) >= "\xA8" && character.substr(2) <= "\xAE") ||
           (character.size() == 3 && character.starts_with("\xE2\x81") &&
            character.substr(2) >= "\xA6" && character.substr(2) <= "\xA9");
}

}  // namespace

std::string lower_case(std::string_view text) {
    std::string lower(text);
    for (char& c : lower) {
        if (c >= 'A' && c <= 'Z') {
            c = static_cast<char>(c - 'A' + 'a');
        }
    }
    return lower;
}

std::string_view trim(std::string_view text) noexcept {
    constexpr std::string_view blanks = " \t\r\n";
    text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
    return text.substr(0, text.find_last_not_of(blanks) + 1);
}

bool is_control(char c) noexcept {
    return static_cast<unsigned char>(c) < ' ' || c == '\x7f';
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

std::size_t character_count(std::string_view text) noexcept {
    return std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; });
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

std::string printable(std::string_view text) {
    std::string shown;
    while (!text.empty()) {
        const std::size_t length = utf8_length(text);
        const std::string_view character = text.substr(0, std::max<std::size_t>(length, 1));
        if (length > 0 && !is_command(character)) {
            shown += character;
        } else {
            for (const char byte : character) {
                shown += fmt::format("\\x{:02x}", static_cast<unsigned char>(byte));
            }
        }
        text.remove_prefix(character.size());
    }
    return shown;
}

std::string quote(std::string_view text) {
    std::string quoted = "\"";
    for (const char c : text) {
        if (is_control(c)) {
            quoted += fmt::format("\\x{:02x}", static_cast<int>(c));
            continue;
        }
        if (c == '"' || c == '\\') {
            quoted += '\\';
        }
        quoted += c;
    }
    return quoted + '"';
}

std::string cite(std::string_view text) {
    std::string shown = replace_invalid_utf8(text.substr(0, longest_citation));
    return printable(quote(text.size() > longest_citation ? shown + "..." : shown));
}

std::string one_of(std::span<const std::string> words) {
    std::string list;
    for (std::size_t i = 0; i < words.size(); ++i) {
        if (i > 0) {
            list += i + 1 < words.size() ? ", " : " or ";
        }
        list += words[i];
    }
    return list;
}

std::string did_you_mean(std::string_view typed, std::span<const std::string> candidates) {
    const std::string word = lower_case(typed.substr(0, longest_citation));
    const std::string* best = nullptr;
    std::size_t best_distance = word.size() / 2 + 1;  // At least half of it must be right.
    for (const std::string& candidate : candidates) {
        const std::string lower = lower_case(candidate);
        std::size_t distance = edit_distance(word, lower);
        // Leaving out a group or a unit, as in "ambience" or "bass.crossover", is one slip.
        if (word.size() > 2 && lower.find(word) != std::string::npos) {
            distance = std::min<std::size_t>(distance, 1);
        }
        if (distance < best_distance) {
            best = &candidate;
            best_distance = distance;
        }
    }
    return best != nullptr ? fmt::format("; did you mean {}?", cite(*best)) : "";
}

}  // namespace upmix
