#include "media/ffmpeg/audio_converter.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <optional>

#include "media/ffmpeg/audio_frame.hpp"
#include "media/ffmpeg/module.hpp"

namespace upmix::media::ffmpeg {
namespace {

constexpr std::size_t converted_block_frames = 4096;
constexpr std::size_t most_flac_channels = 8;

enum class Depth : std::uint8_t { bits_16, bits_24, floats, too_deep };

Depth depth_of(const AVCodecParameters& codec) noexcept {
    switch (av_get_packed_sample_fmt(static_cast<AVSampleFormat>(codec.format))) {
        case AV_SAMPLE_FMT_U8:
        case AV_SAMPLE_FMT_S16:
            return Depth::bits_16;
        case AV_SAMPLE_FMT_S32:
            return codec.bits_per_raw_sample > 0 && codec.bits_per_raw_sample <= 24
                       ? Depth::bits_24
                       : Depth::too_deep;
        case AV_SAMPLE_FMT_FLT:
            return Depth::floats;
        default:
            return Depth::too_deep;
    }
}

/// PCM where the container has it, unless only FLAC can name the speakers there. MP4 gets ALAC for
/// stereo, which Apple's players take.
std::optional<EncoderSettings> lossless_settings(const AVCodecParameters& source,
                                                 const PartFormat& format, const Muxer& muxer) {
    EncoderSettings settings;
    settings.sample_rate = format.sample_rate;
    settings.channels = format.channels;
    for (std::size_t channel = 0; channel < format.channels; ++channel) {
        settings.entries.push_back({channel, channel, 1});
    }
    for (const ChannelMask position : format.positions) {
        settings.mask |= position;
    }
    if (format.positions != positions_in_mask(settings.mask, format.channels)) {
        settings.mask = 0;
    }
    const bool matroska = muxer.family() == Muxer::Family::matroska;
    const bool has_pcm = matroska || std::string_view(muxer.format().oformat->name) == "mov";
    Depth depth = depth_of(source);
    // What a lossy decoder computes below 24 bits is no part of the sound.
    if (!is_lossless(source.codec_id) && depth != Depth::bits_16 &&
        (!has_pcm || depth == Depth::too_deep)) {
        depth = Depth::bits_24;
    }
    const bool short_words = depth == Depth::bits_16;
    const bool fits_flac =
        (short_words || depth == Depth::bits_24) && format.channels <= most_flac_channels;
    settings.samples = depth == Depth::floats ? AV_SAMPLE_FMT_FLT
                       : short_words          ? AV_SAMPLE_FMT_S16
                                              : AV_SAMPLE_FMT_S32;
    if (depth == Depth::too_deep || muxer.family() == Muxer::Family::webm ||
        (!has_pcm && !fits_flac)) {
        return std::nullopt;
    }
    if (fits_flac && format.channels > 2 && (matroska ? settings.mask != 0 : !has_pcm)) {
        settings.encoder = "flac";
    } else if (has_pcm) {
        settings.encoder = depth == Depth::floats ? "pcm_f32le"
                           : short_words          ? "pcm_s16le"
                                                  : "pcm_s24le";
    } else {
        settings.encoder = "alac";
        settings.samples = av_get_planar_sample_fmt(settings.samples);
        settings.mask = format.channels == 1 ? bit::fc : bit::fl | bit::fr;
    }
    return settings;
}

EncoderSettings settings_for(const AVStream& from, const PartFormat& format, const Muxer& muxer) {
    std::optional<EncoderSettings> settings = lossless_settings(*from.codecpar, format, muxer);
    if (!settings) {
        muxer.refuse(describe_stream(from));
    }
    return std::move(*settings);
}

}  // namespace

AudioConverter::AudioConverter(Link& film, std::size_t number, const AVStream& from, Muxer& muxer)
    : muxer_(muxer),
      what_(describe_stream(from)),
      decoder_(make_decoder(film, std::to_string(number), warnings_)),
      encoder_(muxer, settings_for(from, decoder_->info().format, muxer)),
      block_(decoder_->info().format.channels, converted_block_frames) {}

AVStream& AudioConverter::add_stream(double origin_s) {
    const std::optional<FilmTrack>& track = decoder_->info().film;
    return encoder_.add_stream((track ? track->start_s : 0) - origin_s, true);
}

void AudioConverter::convert_until(double seconds) {
    while (!ended_ && encoder_.seconds() < seconds) {
        if (const std::size_t frames = decoder_->read(block_)) {
            encoder_.write(block_, frames);
        } else if (decoder_->next_part()) {
            muxer_.refuse(what_ + ", whose rate or channels change");
        } else {
            encoder_.finish();
            ended_ = true;
        }
    }
}

}  // namespace upmix::media::ffmpeg
