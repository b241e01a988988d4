#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "dsp/core/samples.hpp"
#include "media/ffmpeg/muxer.hpp"

namespace upmix::media::ffmpeg {

struct EncoderSettings {
    std::string_view encoder;                     ///< FFmpeg's name for it.
    AVSampleFormat samples = AV_SAMPLE_FMT_NONE;  ///< Of 32-bit integers, 24 bits are used.
    int sample_rate = 0;
    std::size_t channels = 0;
    ChannelMask mask = 0;           ///< 0 names no speakers.
    int kilobits_per_channel = 0;   ///< 0 if it is lossless.
    std::vector<MixEntry> entries;  ///< From the channels that are written to the codec's.
};

[[nodiscard]] EncoderSettings encoder_settings(const Encoding& encoding, int sample_rate);

/// Encodes audio into one stream of a `Muxer`, which must outlive it.
class Encoder {
public:
    Encoder(Muxer& muxer, EncoderSettings settings);

    /// Adds the stream, before the header is written. The first frame is to play at `start_s`.
    /// `beside_video` is whether other streams must keep their times.
    AVStream& add_stream(double start_s, bool beside_video);

    void write(const Block& block, std::size_t frames);
    void finish();

    /// The time that the audio has come to.
    [[nodiscard]] double seconds() const noexcept;

private:
    void name_speakers_of_aac();
    void encode_pending();
    void send(const AVFrame* frame);

    Muxer& muxer_;
    std::vector<MixEntry> entries_;
    Owned<AVCodecContext> codec_;
    Owned<AVPacket> packet_ = own(av_packet_alloc());
    AVStream* stream_ = nullptr;
    Block pending_{0, 0};  // one frame of the codec
    std::size_t filled_ = 0;
    std::size_t to_skip_ = 0;
    std::int64_t time_ = 0;  // of the start of `pending_`, in frames
};

}  // namespace upmix::media::ffmpeg
