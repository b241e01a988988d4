#include "media/ffmpeg/encoder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

namespace upmix::media::ffmpeg {
namespace {

constexpr int vorbis_quality = 6;  // about 192 kbit/s in stereo
constexpr std::size_t free_frame_size = 4096;

AVSampleFormat sample_format_for(const Codec& codec) noexcept {
    if (codec.kilobits_per_channel == 0) {
        return codec.name == "flac" ? AV_SAMPLE_FMT_S32 : AV_SAMPLE_FMT_S32P;
    }
    return codec.name == "opus" ? AV_SAMPLE_FMT_FLT : AV_SAMPLE_FMT_FLTP;
}

/// Rounded to 24 bits, at the top of the word.
std::int32_t as_integer(float sample) noexcept {
    const float clipped = std::clamp(sample * 0x1p23F, -0x1p23F, 0x1p23F - 1);
    return static_cast<std::int32_t>(std::lround(clipped)) * 256;
}

std::int16_t as_short_integer(float sample) noexcept {
    return static_cast<std::int16_t>(
        std::lround(std::clamp(sample * 0x1p15F, -0x1p15F, 0x1p15F - 1)));
}

template <typename Sample, typename Convert>
void fill_frame(AVFrame& frame, const Block& in, Convert convert) noexcept {
    const bool planar = av_sample_fmt_is_planar(static_cast<AVSampleFormat>(frame.format)) != 0;
    const std::size_t stride = planar ? 1 : in.channels();
    for (std::size_t channel = 0; channel < in.channels(); ++channel) {
        auto* out = reinterpret_cast<Sample*>(frame.extended_data[planar ? channel : 0]) +
                    (planar ? 0 : channel);
        for (const float sample : in[channel].first(frame.nb_samples)) {
            *out = convert(sample);
            out += stride;
        }
    }
}

}  // namespace

EncoderSettings encoder_settings(const Encoding& encoding, int sample_rate) {
    const Codec& codec = *encoding.codec;
    const ChannelMask mask = encoding.mix.mask;
    return {.encoder = codec.encoder,
            .samples = sample_format_for(codec),
            .sample_rate = sample_rate,
            .channels = static_cast<std::size_t>(std::popcount(mask)),
            .mask = mask,
            .kilobits_per_channel = codec.kilobits_per_channel,
            .entries = encoding.mix.entries};
}

Encoder::Encoder(Muxer& muxer, EncoderSettings settings)
    : muxer_(muxer), entries_(std::move(settings.entries)) {
    const AVCodec* type = avcodec_find_encoder_by_name(std::string(settings.encoder).c_str());
    if (type == nullptr) {
        muxer.errors().fail(
            fmt::format("this build of FFmpeg has no {} encoder", settings.encoder));
    }
    codec_ = own(avcodec_alloc_context3(type));
    codec_->sample_rate = settings.sample_rate;
    codec_->time_base = {1, settings.sample_rate};
    codec_->sample_fmt = settings.samples;
    codec_->ch_layout.nb_channels = static_cast<int>(settings.channels);
    if (settings.mask != 0) {
        av_channel_layout_from_mask(&codec_->ch_layout, settings.mask);
    }
    if (av_get_packed_sample_fmt(settings.samples) == AV_SAMPLE_FMT_S32) {
        codec_->bits_per_raw_sample = 24;
    }
    if (type->id == AV_CODEC_ID_VORBIS) {
        codec_->flags |= AV_CODEC_FLAG_QSCALE;  // it has no fixed rate for most layouts
        codec_->global_quality = vorbis_quality * FF_QP2LAMBDA;
    } else if (settings.kilobits_per_channel > 0) {
        codec_->bit_rate = std::int64_t{1000} * settings.kilobits_per_channel *
                           std::popcount(settings.mask & ~bit::lfe);
    }
    if (type->id == AV_CODEC_ID_OPUS && settings.channels > 2) {
        av_opt_set_int(codec_.get(), "mapping_family", 1, AV_OPT_SEARCH_CHILDREN);
    }
    if ((muxer.format().oformat->flags & AVFMT_GLOBALHEADER) != 0) {
        codec_->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
    }
    take_log();
    muxer.errors().check(avcodec_open2(codec_.get(), type, nullptr),
                         fmt::format("cannot encode {}", avcodec_get_name(type->id)));
    if (type->id == AV_CODEC_ID_AAC && settings.channels == 8) {
        name_speakers_of_aac();
    }
    pending_ =
        Block(settings.channels, codec_->frame_size > 0 ? codec_->frame_size : free_frame_size);
}

// Older versions of FFmpeg call 7.1 channel configuration 7, whose extra pair stands in front. What
// they encode is configuration 12: the centre, the fronts, the sides, the rears and the LFE.
void Encoder::name_speakers_of_aac() {
    constexpr unsigned place = 3;  // in the second byte of the AudioSpecificConfig
    constexpr unsigned wide = 7;
    constexpr unsigned surround = 12;
    const unsigned configuration =
        codec_->extradata_size >= 2 ? codec_->extradata[1] >> place & 0xF : 0;
    if (configuration == wide) {
        codec_->extradata[1] ^= (wide ^ surround) << place;
    } else if (configuration != surround) {
        muxer_.errors().fail(
            "this build of FFmpeg cannot name the speakers of 7.1 in AAC; opus and flac hold 7.1");
    }
}

AVStream& Encoder::add_stream(double start_s, bool beside_video) {
    stream_ = &muxer_.add_stream();
    stream_->time_base = codec_->time_base;
    stream_->disposition = AV_DISPOSITION_DEFAULT;
    muxer_.errors().check(avcodec_parameters_from_context(stream_->codecpar, codec_.get()),
                          "cannot write it");
    time_ = std::llround(start_s * codec_->sample_rate);
    // A lossy encoder puts some milliseconds in front of the audio. Matroska has no time before 0
    // to put them in, and only for Opus do all players drop them. Rather than have the video moved,
    // they take the place of the audio's first.
    if (beside_video && muxer_.family() != Muxer::Family::mp4 &&
        codec_->codec_id != AV_CODEC_ID_OPUS) {
        stream_->codecpar->initial_padding = 0;
        to_skip_ = std::max<std::int64_t>(codec_->initial_padding - time_, 0);
        time_ += static_cast<std::int64_t>(to_skip_);
    }
    return *stream_;
}

double Encoder::seconds() const noexcept {
    return in_seconds(time_, codec_->time_base);
}

void Encoder::write(const Block& block, std::size_t frames) {
    std::size_t done = std::min(frames, to_skip_);
    to_skip_ -= done;
    while (done < frames) {
        const std::size_t count = std::min(frames - done, pending_.frames() - filled_);
        for (const MixEntry& entry : entries_) {
            add_scaled(pending_[entry.to].subspan(filled_, count), block[entry.from].subspan(done),
                       entry.gain);
        }
        done += count;
        filled_ += count;
        if (filled_ == pending_.frames()) {
            encode_pending();
        }
    }
}

void Encoder::finish() {
    if (filled_ > 0) {
        encode_pending();
    }
    send(nullptr);
}

void Encoder::encode_pending() {
    const Owned<AVFrame> frame = own(av_frame_alloc());
    frame->format = codec_->sample_fmt;
    frame->sample_rate = codec_->sample_rate;
    frame->nb_samples = static_cast<int>(filled_);
    frame->pts = time_;
    av_channel_layout_copy(&frame->ch_layout, &codec_->ch_layout);
    muxer_.errors().check(av_frame_get_buffer(frame.get(), 0), "cannot encode it");
    if (av_get_packed_sample_fmt(codec_->sample_fmt) == AV_SAMPLE_FMT_S32) {
        fill_frame<std::int32_t>(*frame, pending_, as_integer);
    } else if (av_get_packed_sample_fmt(codec_->sample_fmt) == AV_SAMPLE_FMT_S16) {
        fill_frame<std::int16_t>(*frame, pending_, as_short_integer);
    } else {
        fill_frame<float>(*frame, pending_, [](float sample) { return sample; });
    }
    send(frame.get());
    time_ += frame->nb_samples;
    filled_ = 0;
    pending_.clear();
}

void Encoder::send(const AVFrame* frame) {
    muxer_.errors().check(avcodec_send_frame(codec_.get(), frame), "cannot encode it");
    while (true) {
        const int result = avcodec_receive_packet(codec_.get(), packet_.get());
        if (result == AVERROR(EAGAIN) || result == AVERROR_EOF) {
            return;
        }
        muxer_.errors().check(result, "cannot encode it");
        muxer_.write(*packet_, codec_->time_base, *stream_);
    }
}

}  // namespace upmix::media::ffmpeg
