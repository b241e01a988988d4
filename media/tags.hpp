#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace upmix::media {

/// The FLAC tag that holds a WAV channel mask.
inline constexpr std::string_view channel_mask_tag = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK";

/// For text that declares no encoding. What is not UTF-8 is nearly always Latin-1.
[[nodiscard]] std::string as_utf8(std::string_view text);

struct Tag {
    std::string name;   ///< Of a Vorbis comment, in capitals: "TITLE".
    std::string value;  ///< UTF-8.
};

struct Picture {
    static constexpr std::uint32_t front_cover = 3;

    std::string mime_type;
    std::string description;
    std::uint32_t type = front_cover;  ///< As ID3v2 and FLAC number them.
    std::string bytes;
    std::uint32_t width = 0;  ///< 0 if it is not known.
    std::uint32_t height = 0;
};

struct Chapter {
    double start_s;
    double end_s;
    std::string title;
};

/// What a file says about its audio, whatever its format.
struct Tags {
    std::vector<Tag> text;  ///< A name comes once for each of its values.
    std::vector<Picture> pictures;
    std::vector<Chapter> chapters;

    /// Takes `name` in any case, and a `value` that is not UTF-8 as Latin-1. Drops an empty one.
    void add(std::string_view name, std::string_view value);
    /// Takes the tags of `other` whose names are new, and its pictures if there are none yet.
    void fill_from(const Tags& other);

    /// All the values of `name` with "; " between them, for a format that holds only one.
    [[nodiscard]] std::string joined(std::string_view name) const;
    /// With each name once, `joined`.
    [[nodiscard]] std::vector<Tag> all_joined() const;
};

/// Without the tags that describe the samples, such as ReplayGain, which a render makes untrue.
[[nodiscard]] Tags about_the_work(Tags tags);

}  // namespace upmix::media
