#pragma once

#include <cstdint>
#include <utility>

#include "media/ffmpeg/library.hpp"

namespace upmix::media::ffmpeg {

/// Tells from the headers of a video's pictures in which order they are shown, with no decoding.
class PictureOrder {
public:
    /// The picture with the lower place is shown first.
    using Place = std::pair<std::int64_t, std::int64_t>;

    /// Whether the order can be told. If not, `place_of` gives the order of the packets.
    [[nodiscard]] static bool is_known_for(AVCodecID codec) noexcept;

    explicit PictureOrder(const AVCodecParameters& codec);

    /// Call it for each packet in turn.
    [[nodiscard]] Place place_of(const AVPacket& packet);

private:
    [[nodiscard]] Place place_by_order_count();

    Owned<AVCodecContext> codec_;
    Owned<AVCodecParserContext> parser_;  // null if the order is that of the packets
    std::int64_t packets_ = 0;
    std::int64_t group_ = 0;  // all of its pictures are shown before those of the next
    std::int64_t highest_count_ = 0;
};

}  // namespace upmix::media::ffmpeg
