#pragma once

#include <cstdint>
#include <optional>

#include "media/ffmpeg/retimer.hpp"

namespace upmix::media::ffmpeg {

/// Decodes one audio stream frame by frame, on past any damage.
class FrameReader {
public:
    struct Frame {
        Owned<AVFrame> audio;  ///< Null from the end on.
        bool after_damage = false;
    };

    /// `demuxer` must outlive this, and gives no other stream from now on.
    FrameReader(Demuxer& demuxer, AVStream& stream);

    [[nodiscard]] Frame read();

private:
    void mend_vorbis_end();
    void feed();

    Demuxer& demuxer_;
    AVStream& stream_;
    Retimer packets_;
    Owned<AVCodecContext> codec_;
    Owned<AVPacket> packet_ = own(av_packet_alloc());
    std::optional<std::int64_t> vorbis_surplus_;
    bool flushed_ = false;
    bool lost_ = false;       // something was passed over since the last frame
    bool concealed_ = false;  // the decoder had to make up the frame that is on its way
};

}  // namespace upmix::media::ffmpeg
