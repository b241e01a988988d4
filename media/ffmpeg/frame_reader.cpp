#include "media/ffmpeg/frame_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "media/ffmpeg/audio_frame.hpp"

namespace upmix::media::ffmpeg {
namespace {

Demuxer& giving_only(const AVStream& stream, Demuxer& demuxer) noexcept {
    for (AVStream* other : streams_of(demuxer.format())) {
        if (other != &stream) {
            other->discard = AVDISCARD_ALL;
        }
    }
    return demuxer;
}

}  // namespace

FrameReader::FrameReader(Demuxer& demuxer, AVStream& stream)
    : demuxer_(demuxer), stream_(stream), packets_(giving_only(stream, demuxer)) {
    const AVCodecID id = stream.codecpar->codec_id;
    const std::string failed = fmt::format("cannot decode its audio ({})", avcodec_get_name(id));
    const AVCodec* type = avcodec_find_decoder(id);
    if (type == nullptr) {
        demuxer.errors().fail(failed + ": FFmpeg has no decoder for it");
    }
    codec_ = own(avcodec_alloc_context3(type));
    demuxer.errors().check(avcodec_parameters_to_context(codec_.get(), stream.codecpar), failed);
    codec_->pkt_timebase = stream.time_base;
    demuxer.errors().check(open_audio_decoder(*codec_), failed);
}

FrameReader::Frame FrameReader::read() {
    Owned<AVFrame> audio = own(av_frame_alloc());
    // The last frame's fault is told with this one, so that one at the very end stands apart.
    lost_ = std::exchange(concealed_, false);
    while (true) {
        take_log();
        const int result = avcodec_receive_frame(codec_.get(), audio.get());
        concealed_ = concealed_ || take_log().audio_error;
        if (result >= 0) {
            concealed_ = concealed_ || audio->decode_error_flags != 0;
            return {std::move(audio), lost_};
        }
        lost_ = lost_ || (result != AVERROR(EAGAIN) && result != AVERROR_EOF);
        if (flushed_) {
            return {nullptr, lost_ || concealed_};
        }
        feed();
    }
}

// The first packet of Vorbis gives no samples, so it lies before time 0. If the stream is a single
// page, FFmpeg puts it at 0, and then trims as much too much off the end.
void FrameReader::mend_vorbis_end() {
    if (codec_->codec_id != AV_CODEC_ID_VORBIS || demuxer_.format_name() != "ogg") {
        return;
    }
    if (!vorbis_surplus_) {
        vorbis_surplus_ = packet_->pts == 0 ? packet_->duration : 0;
    }
    std::size_t size = 0;
    std::uint8_t* trims = av_packet_get_side_data(packet_.get(), AV_PKT_DATA_SKIP_SAMPLES, &size);
    if (std::array<std::int32_t, 2> start_and_end{}; size >= sizeof start_and_end) {
        std::memcpy(start_and_end.data(), trims, sizeof start_and_end);
        start_and_end[1] -=
            static_cast<std::int32_t>(std::min<std::int64_t>(start_and_end[1], *vorbis_surplus_));
        std::memcpy(trims, start_and_end.data(), sizeof start_and_end);
    }
}

void FrameReader::feed() {
    do {
        flushed_ = !packets_.read(*packet_);
    } while (!flushed_ && (packet_->stream_index != stream_.index || packet_->size == 0));
    lost_ = packets_.take_damage() || lost_;
    if (!flushed_) {
        mend_vorbis_end();
        // MP3's parser leaves junk in front of a frame, and its decoder skips zeros in silence.
        lost_ = lost_ || (demuxer_.format_name() == "mp3" && packet_->data[0] != 0xFF);
        // The last packet of PCM is flagged merely for being short.
        concealed_ = concealed_ || ((packet_->flags & AV_PKT_FLAG_CORRUPT) != 0 &&
                                    av_get_exact_bits_per_sample(codec_->codec_id) == 0);
    }
    const int result = avcodec_send_packet(codec_.get(), flushed_ ? nullptr : packet_.get());
    concealed_ = take_log().audio_error || concealed_;
    lost_ = lost_ || result < 0;
}

}  // namespace upmix::media::ffmpeg
