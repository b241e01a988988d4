#include "media/tags.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "base/text.hpp"

namespace upmix::media {
namespace {

std::string in_capitals(std::string text) {
    for (char& letter : text) {
        if (letter >= 'a' && letter <= 'z') {
            letter = static_cast<char>(letter - 'a' + 'A');
        }
    }
    return text;
}

bool describes_samples(const Tag& tag) {
    constexpr auto prefixes =
        std::to_array<std::string_view>({"REPLAYGAIN_", "R128_", "MP3GAIN_", "COMMENT:ITUN"});
    constexpr auto names = std::to_array<std::string_view>(
        {"ENCODER", "ENCODER_OPTIONS", "ENCODING", "ITUNNORM", "ITUNSMPB", "LENGTH", "MAJOR_BRAND",
         "MINOR_VERSION", "COMPATIBLE_BRANDS", channel_mask_tag});
    return std::ranges::count(names, tag.name) != 0 ||
           std::ranges::any_of(prefixes, [&](auto prefix) { return tag.name.starts_with(prefix); });
}

}  // namespace

std::string as_utf8(std::string_view text) {
    if (is_utf8(text)) {
        return std::string(text);
    }
    std::string converted;
    for (const unsigned char byte : text) {
        if (byte < 0x80) {
            converted += static_cast<char>(byte);
        } else {
            converted += static_cast<char>(0xC0 | (byte >> 6));
            converted += static_cast<char>(0x80 | (byte & 0x3F));
        }
    }
    return converted;
}

void Tags::add(std::string_view name, std::string_view value) {
    if (!name.empty() && !value.empty()) {
        text.push_back({in_capitals(as_utf8(name)), as_utf8(value)});
    }
}

void Tags::fill_from(const Tags& other) {
    std::set<std::string> known;
    for (const Tag& tag : text) {
        known.insert(tag.name);
    }
    std::ranges::copy_if(other.text, std::back_inserter(text),
                         [&](const Tag& tag) { return !known.contains(tag.name); });
    if (pictures.empty()) {
        pictures = other.pictures;
    }
}

std::string Tags::joined(std::string_view name) const {
    std::string values;
    for (const Tag& tag : text) {
        if (tag.name == name) {
            values += (values.empty() ? "" : "; ") + tag.value;
        }
    }
    return values;
}

std::vector<Tag> Tags::all_joined() const {
    std::vector<Tag> all;
    std::map<std::string_view, std::size_t> places;
    for (const Tag& tag : text) {
        if (const auto [place, is_new] = places.emplace(tag.name, all.size()); is_new) {
            all.push_back(tag);
        } else {
            all[place->second].value += "; " + tag.value;
        }
    }
    return all;
}

Tags about_the_work(Tags tags) {
    std::erase_if(tags.text, describes_samples);
    return tags;
}

}  // namespace upmix::media
