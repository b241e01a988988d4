#pragma once

#include <FLAC/format.h>
#include <sndfile.h>

#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace upmix::cli {

/// The FLAC tag that holds a WAV channel mask.
inline constexpr std::string_view channel_mask_tag = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK";

struct Tag {
    std::string name;  ///< Of a Vorbis comment, in capitals: "TITLE".
    std::string value;
};

using FlacMetadata = std::shared_ptr<FLAC__StreamMetadata>;
[[nodiscard]] FlacMetadata adopt(FLAC__StreamMetadata* metadata);

struct Tags {
    std::vector<Tag> text;
    FlacMetadata picture;  ///< May be null.

    /// The first value called `name`, or null.
    [[nodiscard]] const std::string* find(std::string_view name) const noexcept;
};

/// The common tags, which libsndfile reads from any format.
[[nodiscard]] Tags read_common_tags(SNDFILE* file);

/// Every tag of a FLAC file, and its cover.
[[nodiscard]] Tags read_flac_tags(const std::string& path);

/// Without the tags that describe the samples, such as ReplayGain, which a render makes untrue.
[[nodiscard]] Tags about_the_work(Tags tags);

}  // namespace upmix::cli
