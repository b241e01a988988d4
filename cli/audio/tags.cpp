#include "cli/audio/tags.hpp"

#include <FLAC/metadata.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <span>
#include <utility>

#include "base/text.hpp"

namespace upmix::cli {
namespace {

constexpr std::array<std::pair<int, const char*>, 9> common_tags{{
    {SF_STR_TITLE, "TITLE"},
    {SF_STR_ARTIST, "ARTIST"},
    {SF_STR_ALBUM, "ALBUM"},
    {SF_STR_TRACKNUMBER, "TRACKNUMBER"},
    {SF_STR_DATE, "DATE"},
    {SF_STR_GENRE, "GENRE"},
    {SF_STR_COMMENT, "COMMENT"},
    {SF_STR_COPYRIGHT, "COPYRIGHT"},
    {SF_STR_LICENSE, "LICENSE"},
}};

// WAV tags declare no encoding. Those that are not UTF-8 are nearly always Latin-1.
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

std::string in_capitals(std::string_view text) {
    std::string capitals(text);
    for (char& letter : capitals) {
        letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
    }
    return capitals;
}

// FFmpeg puts a WAV's track number in an IPRT field, which libsndfile passes over.
std::string ffmpeg_track_number(SNDFILE* file) {
    constexpr unsigned most_list_bytes = 1 << 16;
    constexpr std::size_t name_and_size = 8;
    SF_CHUNK_INFO chunk{"LIST", 4, 0, nullptr};
    const SF_CHUNK_ITERATOR* found = sf_get_chunk_iterator(file, &chunk);
    if (found == nullptr || sf_get_chunk_size(found, &chunk) != SF_ERR_NO_ERROR ||
        chunk.datalen > most_list_bytes) {
        return {};
    }
    std::string list(chunk.datalen, '\0');
    chunk.data = list.data();
    sf_get_chunk_data(found, &chunk);
    const std::size_t field = list.find("IPRT");
    if (field == std::string::npos || field + name_and_size > list.size()) {
        return {};
    }
    const std::size_t value = field + name_and_size;
    return list.substr(value, list.find_first_not_of("0123456789/", value) - value);
}

}  // namespace

FlacMetadata adopt(FLAC__StreamMetadata* metadata) {
    return metadata == nullptr ? nullptr : FlacMetadata(metadata, FLAC__metadata_object_delete);
}

const std::string* Tags::find(std::string_view name) const noexcept {
    const auto found = std::ranges::find(text, name, &Tag::name);
    return found == text.end() ? nullptr : &found->value;
}

Tags read_common_tags(SNDFILE* file) {
    Tags tags;
    for (const auto& [id, name] : common_tags) {
        const char* value = sf_get_string(file, id);
        if (value != nullptr && *value != '\0') {
            tags.text.push_back({name, as_utf8(value)});
        }
    }
    if (std::string track = ffmpeg_track_number(file);
        !track.empty() && tags.find("TRACKNUMBER") == nullptr) {
        tags.text.push_back({"TRACKNUMBER", std::move(track)});
    }
    return tags;
}

Tags read_flac_tags(const std::string& path) {
    Tags tags;
    FLAC__StreamMetadata* found = nullptr;
    if (FLAC__metadata_get_tags(path.c_str(), &found) != 0) {
        const FlacMetadata block = adopt(found);
        const auto& comments = block->data.vorbis_comment;
        for (const auto& comment : std::span(comments.comments, comments.num_comments)) {
            const std::string_view entry(reinterpret_cast<char*>(comment.entry), comment.length);
            if (const std::size_t equals = entry.find('='); equals != std::string_view::npos) {
                tags.text.push_back(
                    {in_capitals(entry.substr(0, equals)), as_utf8(entry.substr(equals + 1))});
            }
        }
    }
    // FFmpeg files a cover under "other".
    constexpr std::uint32_t any = UINT32_MAX;
    for (const auto type : {FLAC__STREAM_METADATA_PICTURE_TYPE_FRONT_COVER,
                            FLAC__STREAM_METADATA_PICTURE_TYPE_OTHER}) {
        if (!tags.picture && FLAC__metadata_get_picture(path.c_str(), &found, type, nullptr,
                                                        nullptr, any, any, any, any) != 0) {
            tags.picture = adopt(found);
        }
    }
    return tags;
}

Tags about_the_work(Tags tags) {
    std::erase_if(tags.text, [](const Tag& tag) {
        return tag.name.starts_with("REPLAYGAIN_") || tag.name.starts_with("R128_") ||
               tag.name == "ENCODER" || tag.name == channel_mask_tag;
    });
    return tags;
}

}  // namespace upmix::cli
