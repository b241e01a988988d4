#pragma once

#include <cstdint>
#include <vector>

#include "media/ffmpeg/library.hpp"

namespace upmix::media::ffmpeg {

/// Rewrites text subtitles, as MP4, Matroska and WebM have no format for them in common.
class SubtitleConverter {
public:
    /// Describes the result in `to`. `errors` must outlive this.
    SubtitleConverter(const AVStream& from, AVCodecID codec, AVStream& to, const Errors& errors);

    /// In place, with the same times. False if the packet shows nothing.
    [[nodiscard]] bool convert(AVPacket& packet);

private:
    const Errors& errors_;
    Owned<AVCodecContext> decoder_;
    Owned<AVCodecContext> encoder_;
    std::vector<std::uint8_t> buffer_;
};

}  // namespace upmix::media::ffmpeg
