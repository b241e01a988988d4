#pragma once

#include "media/ffmpeg/library.hpp"

namespace upmix::media::ffmpeg {

/// DivX and Xvid put a B-picture in the same packet of an AVI file as the picture before it, where
/// it can have no time of its own, and later an empty picture in its place. This undoes that.
///
/// FFmpeg's filter for it takes a very small B-picture for the empty one, and loses it.
class BFrameUnpacker {
public:
    /// Takes the mark of a packed stream out of `codec`.
    explicit BFrameUnpacker(AVCodecParameters& codec) noexcept;

    /// Leaves one picture in `packet`, which keeps its times.
    void unpack(AVPacket& packet);

private:
    std::string held_;  // the picture for the next packet
};

}  // namespace upmix::media::ffmpeg
