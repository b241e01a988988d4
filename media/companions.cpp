#include "media/companions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <filesystem>
#include <utility>

#include "base/text.hpp"

namespace upmix::media {
namespace {

constexpr std::size_t not_found = std::string_view::npos;

/// `whole` with `part`, which is a view into it, replaced.
std::string spliced(std::string_view whole, std::string_view part, std::string_view replacement) {
    return std::string(whole).replace(part.data() - whole.data(), part.size(), replacement);
}

/// Takes a number off the front of `text`.
template <typename Number>
std::optional<Number> take_number(std::string_view& text) noexcept {
    Number number{};
    if (text.empty() || text.front() < '0' || text.front() > '9') {
        return std::nullopt;
    }
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    text.remove_prefix(end - text.data());
    return error == std::errc() && number < Number{1'000'000'000} ? std::optional(number)
                                                                  : std::nullopt;
}

bool take_colon(std::string_view& text) noexcept {
    const bool found = text.starts_with(':');
    text.remove_prefix(found ? 1 : 0);
    return found;
}

/// `text` starts with a length, such as "215,Title".
std::string with_length_at(double tempo, std::string_view text) {
    std::string_view rest = text;
    const std::optional<double> length = take_number<double>(rest);
    return length && tempo != 1 ? fmt::format("{}{}", std::llround(*length / tempo), rest)
                                : std::string(text);
}

std::string percent_decoded(std::string_view uri) {
    std::string path;
    for (std::size_t at = 0; at < uri.size(); ++at) {
        unsigned char byte = 0;
        const char* digits = uri.data() + at + 1;
        const bool escape = uri[at] == '%' && at + 2 < uri.size() &&
                            std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2;
        path += escape ? static_cast<char>(byte) : uri[at];
        at += escape ? 2 : 0;
    }
    return path;
}

std::string percent_encoded(std::string_view path) {
    constexpr std::string_view plain =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-._~/";
    std::string uri;
    for (const char byte : path) {
        uri += plain.find(byte) != not_found
                   ? std::string(1, byte)
                   : fmt::format("%{:02X}", static_cast<unsigned char>(byte));
    }
    return uri;
}

/// Nothing if it stays, as one that is not a local file's does.
std::optional<std::string> renamed_uri(std::string_view uri, const Rename& rename) {
    constexpr std::string_view local = "file://";
    const bool absolute =
        lower_case(uri).starts_with(local) && uri.find('/', local.size()) != not_found;
    if (!absolute && uri.find("://") != not_found) {
        return std::nullopt;
    }
    const std::size_t start = absolute ? uri.find('/', local.size()) : 0;
    const std::string path = percent_decoded(uri.substr(start));
    const std::string renamed = rename(path);
    if (renamed == path) {
        return std::nullopt;
    }
    return std::string(uri.substr(0, start)) + percent_encoded(renamed);
}

/// An entry of M3U or PLS is a path, or else a URI with its scheme.
std::string renamed_entry(std::string_view entry, const Rename& rename) {
    return entry.find("://") == not_found ? rename(std::string(entry))
                                          : renamed_uri(entry, rename).value_or(std::string(entry));
}

std::string mend_m3u_line(std::string_view line, const Rename& rename, double tempo) {
    constexpr std::string_view length = "#EXTINF:";
    if (line.starts_with(length)) {
        return std::string(length) + with_length_at(tempo, line.substr(length.size()));
    }
    return line.starts_with('#') ? std::string(line) : renamed_entry(line, rename);
}

std::string mend_pls_line(std::string_view line, const Rename& rename, double tempo) {
    const std::size_t equals = line.find('=');
    const std::string key = lower_case(line.substr(0, equals));
    if (equals == not_found || !(key.starts_with("file") || key.starts_with("length"))) {
        return std::string(line);
    }
    const std::string_view value = trim(line.substr(equals + 1));
    return value.empty() ? std::string(line)
                         : spliced(line, value,
                                   key.starts_with("file") ? renamed_entry(value, rename)
                                                           : with_length_at(tempo, value));
}

// FILE "name" TYPE, in which a name with no spaces may lack the quotes.
std::string mend_cue_file(std::string_view line, std::string_view rest, const Rename& rename) {
    const bool quoted = rest.starts_with('"') && rest.rfind('"') > 0;
    const std::string name(quoted ? rest.substr(1, rest.rfind('"') - 1)
                                  : trim(rest.substr(0, rest.find_last_of(" \t"))));
    const std::string renamed = rename(name);
    if (renamed == name) {
        return std::string(line);
    }
    // Players take any other audio for WAVE.
    return spliced(line, rest,
                   fmt::format("\"{}\" {}", renamed, renamed.ends_with(".mp3") ? "MP3" : "WAVE"));
}

// Minutes, seconds and frames of a CD.
std::string cue_time_at(double tempo, std::string_view time) {
    constexpr std::int64_t frames_per_s = 75;
    std::string_view rest = time;
    const auto minutes = take_number<std::int64_t>(rest);
    const auto seconds = take_colon(rest) ? take_number<std::int64_t>(rest) : std::nullopt;
    const auto frames = take_colon(rest) ? take_number<std::int64_t>(rest) : std::nullopt;
    if (!minutes || !seconds || !frames || tempo == 1) {
        return std::string(time);
    }
    const std::int64_t all = std::llround(
        static_cast<double>((*minutes * 60 + *seconds) * frames_per_s + *frames) / tempo);
    return fmt::format("{:02}:{:02}:{:02}", all / frames_per_s / 60, all / frames_per_s % 60,
                       all % frames_per_s);
}

/// Nothing if the line no longer holds.
std::optional<std::string> mend_cue_line(std::string_view line, const Rename& rename,
                                         double tempo) {
    const std::size_t space = std::min(line.find_first_of(" \t"), line.size());
    const std::string command = lower_case(line.substr(0, space));
    const std::string_view rest = trim(line.substr(space));
    if (command == "rem" && lower_case(rest).starts_with("replaygain_")) {
        return std::nullopt;
    }
    if (command == "file" && !rest.empty()) {
        return mend_cue_file(line, rest, rename);
    }
    if (command == "index" || command == "pregap" || command == "postgap") {
        const std::string_view time = line.substr(line.find_last_of(" \t") + 1);
        return spliced(line, time, cue_time_at(tempo, time));
    }
    return std::string(line);
}

// [mm:ss.xx] starts a line, and <mm:ss.xx> a word.
std::string mend_lyrics_line(std::string_view line, double tempo) {
    std::string mended;
    for (std::size_t at = 0; tempo != 1 && (at = line.find_first_of("[<")) != not_found;) {
        mended += line.substr(0, at + 1);
        line.remove_prefix(at + 1);
        std::string_view rest = line;
        const auto minutes = take_number<double>(rest);
        const auto seconds = take_colon(rest) ? take_number<double>(rest) : std::nullopt;
        if (minutes && seconds && (rest.starts_with(']') || rest.starts_with('>'))) {
            const std::int64_t hundredths = std::llround(100 * (60 * *minutes + *seconds) / tempo);
            mended += fmt::format("{:02}:{:02}.{:02}", hundredths / 6000, hundredths / 100 % 60,
                                  hundredths % 100);
            line = rest;
        }
    }
    return mended.append(line);
}

std::optional<std::string> mend_line(Companion kind, std::string_view line, const Rename& rename,
                                     double tempo) {
    switch (kind) {
        case Companion::cue_sheet:
            return mend_cue_line(line, rename, tempo);
        case Companion::m3u:
            return mend_m3u_line(line, rename, tempo);
        case Companion::pls:
            return mend_pls_line(line, rename, tempo);
        case Companion::lyrics:
            return mend_lyrics_line(line, tempo);
        default:
            return std::string(line);
    }
}

std::string xml_unescaped(std::string_view escaped) {
    constexpr auto entities = std::to_array<std::pair<std::string_view, char>>({{"&amp;", '&'},
                                                                                {"&#38;", '&'},
                                                                                {"&apos;", '\''},
                                                                                {"&#39;", '\''},
                                                                                {"&quot;", '"'},
                                                                                {"&lt;", '<'},
                                                                                {"&gt;", '>'}});
    std::string text;
    while (!escaped.empty()) {
        const auto* entity = std::ranges::find_if(
            entities, [&](const auto& one) { return escaped.starts_with(one.first); });
        text += entity != entities.end() ? entity->second : escaped.front();
        escaped.remove_prefix(entity != entities.end() ? entity->first.size() : 1);
    }
    return text;
}

/// `xml` with the text of each element called `name` passed through `mend`.
template <typename Mend>
std::string with_elements_mended(std::string_view xml, std::string_view name, const Mend& mend) {
    const std::string tag = fmt::format("<{}>", name);
    std::string mended;
    for (std::size_t at = 0; (at = xml.find(tag)) != not_found;) {
        mended += xml.substr(0, at + tag.size());
        xml.remove_prefix(at + tag.size());
        const std::string_view text = xml.substr(0, xml.find('<'));
        mended +=
            trim(text).empty() ? std::string(text) : spliced(text, trim(text), mend(trim(text)));
        xml.remove_prefix(text.size());
    }
    return mended.append(xml);
}

std::string mend_xspf(std::string_view xml, const Rename& rename, double tempo) {
    const std::string renamed = with_elements_mended(xml, "location", [&](std::string_view uri) {
        return renamed_uri(xml_unescaped(uri), rename).value_or(std::string(uri));
    });
    return with_elements_mended(renamed, "duration",
                                [&](std::string_view text) { return with_length_at(tempo, text); });
}

}  // namespace

std::optional<Companion> companion_named(const std::string& path) {
    using enum Companion;
    constexpr auto mended =
        std::to_array<std::pair<std::string_view, Companion>>({{".lrc", lyrics},
                                                               {".cue", cue_sheet},
                                                               {".m3u", m3u},
                                                               {".m3u8", m3u},
                                                               {".pls", pls},
                                                               {".xspf", xspf}});
    constexpr auto copied = std::to_array<std::string_view>(
        {".avif", ".bmp", ".gif", ".jpeg", ".jpg", ".jxl", ".png", ".tif", ".tiff", ".webp",
         ".nfo",  ".pdf", ".txt", ".ass",  ".idx", ".srt", ".ssa", ".sub", ".sup",  ".vtt"});
    const std::string extension = lower_case(std::filesystem::path(path).extension().native());
    for (const auto& [name, kind] : mended) {
        if (extension == name) {
            return kind;
        }
    }
    return std::ranges::count(copied, extension) != 0 ? std::optional(unchanging) : std::nullopt;
}

std::string mend_companion(Companion kind, std::string_view text, const Rename& rename,
                           double tempo) {
    if (kind == Companion::xspf) {
        return mend_xspf(text, rename, tempo);
    }
    constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
    std::string mended(text.starts_with(byte_order_mark) ? byte_order_mark : "");
    text.remove_prefix(mended.size());
    while (!text.empty()) {
        const std::size_t length = std::min(text.find_first_of("\r\n"), text.size());
        const std::string_view whole =
            text.substr(0, length + (text.substr(length).starts_with("\r\n") ? 2 : 1));
        const std::string_view line = trim(whole.substr(0, length));
        if (line.empty()) {
            mended += whole;
        } else if (const std::optional<std::string> now = mend_line(kind, line, rename, tempo)) {
            mended += spliced(whole, line, *now);
        }
        text.remove_prefix(whole.size());
    }
    return mended;
}

}  // namespace upmix::media
