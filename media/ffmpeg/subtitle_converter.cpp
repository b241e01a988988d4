#include "media/ffmpeg/subtitle_converter.hpp"

#include <algorithm>

namespace upmix::media::ffmpeg {
namespace {

constexpr std::size_t most_subtitle_bytes = 1 << 20;
constexpr std::string_view conversion_failed = "cannot convert the subtitles for it";

}  // namespace

SubtitleConverter::SubtitleConverter(const AVStream& from, AVCodecID codec, AVStream& to,
                                     const Errors& errors)
    : errors_(errors),
      decoder_(own(avcodec_alloc_context3(avcodec_find_decoder(from.codecpar->codec_id)))),
      encoder_(own(avcodec_alloc_context3(avcodec_find_encoder(codec)))),
      buffer_(most_subtitle_bytes) {
    errors.check(avcodec_parameters_to_context(decoder_.get(), from.codecpar), conversion_failed);
    decoder_->pkt_timebase = from.time_base;
    errors.check(avcodec_open2(decoder_.get(), nullptr, nullptr), conversion_failed);
    encoder_->time_base = from.time_base;
    encoder_->subtitle_header_size = decoder_->subtitle_header_size;
    encoder_->subtitle_header =
        padded_copy({reinterpret_cast<const char*>(decoder_->subtitle_header),
                     static_cast<std::size_t>(decoder_->subtitle_header_size)});
    errors.check(avcodec_open2(encoder_.get(), nullptr, nullptr), conversion_failed);
    errors.check(avcodec_parameters_from_context(to.codecpar, encoder_.get()), conversion_failed);
}

bool SubtitleConverter::convert(AVPacket& packet) {
    AVSubtitle subtitle{};
    const std::unique_ptr<AVSubtitle, void (*)(AVSubtitle*)> owner(&subtitle, avsubtitle_free);
    int decoded = 0;
    errors_.check(avcodec_decode_subtitle2(decoder_.get(), &subtitle, &decoded, &packet),
                  conversion_failed);
    if (decoded == 0 || subtitle.num_rects == 0) {
        return false;
    }
    const int size =
        errors_.check(avcodec_encode_subtitle(encoder_.get(), buffer_.data(),
                                              static_cast<int>(buffer_.size()), &subtitle),
                      conversion_failed);
    const std::int64_t time = packet.pts;
    const std::int64_t duration = packet.duration;
    av_packet_unref(&packet);
    errors_.check(av_new_packet(&packet, size), conversion_failed);
    std::copy_n(buffer_.begin(), size, packet.data);
    packet.pts = time;
    packet.dts = time;
    packet.duration = duration;
    packet.flags = AV_PKT_FLAG_KEY;
    return size > 0;
}

}  // namespace upmix::media::ffmpeg
