#include "media/ffmpeg/audio_frame.hpp"

#include <algorithm>
#include <type_traits>

namespace upmix::media::ffmpeg {
namespace {

/// A speaker that WAV has no bit for goes by the nearest that have one.
ChannelMask position_of(AVChannel channel) noexcept {
    switch (channel) {
        case AV_CHAN_SURROUND_DIRECT_LEFT:
            return bit::sl;
        case AV_CHAN_SURROUND_DIRECT_RIGHT:
            return bit::sr;
        case AV_CHAN_WIDE_LEFT:
            return bit::fl | bit::sl;
        case AV_CHAN_WIDE_RIGHT:
            return bit::fr | bit::sr;
        case AV_CHAN_LOW_FREQUENCY_2:
            return bit::lfe;
        case AV_CHAN_TOP_SIDE_LEFT:
            return bit::tfl | bit::trl;
        case AV_CHAN_TOP_SIDE_RIGHT:
            return bit::tfr | bit::trr;
        case AV_CHAN_BOTTOM_FRONT_LEFT:
            return bit::fl;
        case AV_CHAN_BOTTOM_FRONT_RIGHT:
            return bit::fr;
        case AV_CHAN_BOTTOM_FRONT_CENTER:
            return bit::fc;
        default:
            return channel >= 0 && channel <= AV_CHAN_TOP_BACK_RIGHT ? 1U << channel : 0;
    }
}

template <typename Sample>
void copy_as(const AVFrame& frame, std::size_t channel, std::size_t first,
             std::span<float> out) noexcept {
    constexpr float full_scale =
        std::is_integral_v<Sample> ? static_cast<float>(1ULL << (8 * sizeof(Sample) - 1)) : 1;
    constexpr float zero = std::is_unsigned_v<Sample> ? full_scale : 0;
    const bool planar = av_sample_fmt_is_planar(static_cast<AVSampleFormat>(frame.format)) != 0;
    const std::size_t stride = planar ? 1 : frame.ch_layout.nb_channels;
    const Sample* in = reinterpret_cast<const Sample*>(frame.extended_data[planar ? channel : 0]) +
                       (planar ? 0 : channel) + first * stride;
    for (std::size_t n = 0; n < out.size(); ++n) {
        out[n] = (static_cast<float>(in[n * stride]) - zero) / full_scale;
    }
}

}  // namespace

int open_audio_decoder(AVCodecContext& codec) noexcept {
    codec.thread_count = 1;
    codec.err_recognition |= AV_EF_CRCCHECK;
    // AC-3 would otherwise come out compressed, as for a small loudspeaker.
    av_opt_set_double(&codec, "drc_scale", 0, AV_OPT_SEARCH_CHILDREN);
    return avcodec_open2(&codec, nullptr, nullptr);
}

PartFormat format_of(int sample_rate, const AVChannelLayout& layout) {
    PartFormat format{sample_rate, static_cast<std::size_t>(std::max(0, layout.nb_channels)), {}};
    for (unsigned n = 0; layout.order != AV_CHANNEL_ORDER_UNSPEC && n < format.channels; ++n) {
        format.positions.push_back(position_of(av_channel_layout_channel_from_index(&layout, n)));
    }
    return format;
}

PartFormat format_of(const AVFrame& frame) {
    return format_of(frame.sample_rate, frame.ch_layout);
}

void copy_samples(const AVFrame& frame, std::size_t channel, std::size_t first,
                  std::span<float> out) noexcept {
    switch (av_get_packed_sample_fmt(static_cast<AVSampleFormat>(frame.format))) {
        case AV_SAMPLE_FMT_U8:
            return copy_as<std::uint8_t>(frame, channel, first, out);
        case AV_SAMPLE_FMT_S16:
            return copy_as<std::int16_t>(frame, channel, first, out);
        case AV_SAMPLE_FMT_S32:
            return copy_as<std::int32_t>(frame, channel, first, out);
        case AV_SAMPLE_FMT_S64:
            return copy_as<std::int64_t>(frame, channel, first, out);
        case AV_SAMPLE_FMT_DBL:
            return copy_as<double>(frame, channel, first, out);
        default:
            return copy_as<float>(frame, channel, first, out);
    }
}

bool is_lossless(AVCodecID codec) noexcept {
    const AVCodecDescriptor* about = avcodec_descriptor_get(codec);
    return about != nullptr && (about->props & AV_CODEC_PROP_LOSSLESS) != 0;
}

}  // namespace upmix::media::ffmpeg
