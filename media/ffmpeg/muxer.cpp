#include "media/ffmpeg/muxer.hpp"

#include <algorithm>

#include "media/file_error.hpp"

namespace upmix::media::ffmpeg {
namespace {

constexpr int write_buffer_bytes = 256 << 10;
// Packets come nearly in order. This is how much is held back for a stream that has none to give.
constexpr std::int64_t most_held_back_us = 2'000'000;

Muxer::Family family_of(std::string_view muxer) noexcept {
    using enum Muxer::Family;
    if (muxer == "mp4" || muxer == "mov" || muxer == "ipod") {
        return mp4;
    }
    if (muxer == "ogg" || muxer == "opus") {
        return ogg;
    }
    if (muxer == "matroska" || muxer == "webm") {
        return muxer == "webm" ? webm : matroska;
    }
    return muxer == "mp3" ? mp3 : other;
}

}  // namespace

Muxer::Muxer(OutputFile& file, const Container& container)
    : file_(file),
      errors_(file.name()),
      extension_(container.extension),
      family_(family_of(container.muxer)),
      io_(own(avio_alloc_context(
          static_cast<std::uint8_t*>(allocated(av_malloc(write_buffer_bytes))), write_buffer_bytes,
          1, this, nullptr, on_write, file.seekable() ? on_seek : nullptr))) {
    take_log();
    const AVOutputFormat* type = av_guess_format(container.muxer, nullptr, nullptr);
    if (type == nullptr) {
        errors_.fail("this build of FFmpeg cannot write " + std::string(container.extension));
    }
    format_ = make_context(type);
    format_->pb = io_.get();
}

Owned<AVFormatContext> Muxer::make_context(const AVOutputFormat* type) const {
    Owned<AVFormatContext> format = make_closed_context();
    format->oformat = type;
    format->url = allocated(av_strdup(("file" + std::string(extension_)).c_str()));
    format->max_interleave_delta = most_held_back_us;
    // Or MP4 would refuse a FLAC or TrueHD track, and drop Dolby Vision's description.
    format->strict_std_compliance = FF_COMPLIANCE_EXPERIMENTAL;
    return format;
}

// FFmpeg's lists of codecs are incomplete and change with its version, so a header is tried.
bool Muxer::holds(const AVStream& stream) const {
    if (family_ != Family::matroska &&
        avformat_query_codec(format_->oformat, stream.codecpar->codec_id, FF_COMPLIANCE_NORMAL) ==
            0) {
        return false;
    }
    if (needs_speakers(*stream.codecpar) && stream.codecpar->ch_layout.nb_channels > 2) {
        return false;
    }
    const auto discard = [](void*, Bytes, int count) { return count; };
    const auto seek = [](void*, std::int64_t offset, int) { return offset; };
    const Owned<AVIOContext> nowhere =
        own(avio_alloc_context(static_cast<std::uint8_t*>(allocated(av_malloc(write_buffer_bytes))),
                               write_buffer_bytes, 1, nullptr, nullptr, discard, seek));
    const Owned<AVFormatContext> trial = make_context(format_->oformat);
    trial->pb = nowhere.get();
    copy_parameters(stream, *allocated(avformat_new_stream(trial.get(), nullptr)));
    const bool written = avformat_write_header(trial.get(), nullptr) >= 0;
    take_log();
    return written;
}

// PCM in MP4 must name its speakers, which FFmpeg notices only at the end of the file.
bool Muxer::needs_speakers(const AVCodecParameters& codec) const noexcept {
    return std::string_view(format_->oformat->name) == "mp4" &&
           std::string_view(avcodec_get_name(codec.codec_id)).starts_with("pcm_") &&
           codec.ch_layout.order == AV_CHANNEL_ORDER_UNSPEC;
}

void Muxer::refuse(const std::string& what) const {
    const std::string cause = "its format cannot hold the film's " + what;
    if (family_ == Family::matroska) {
        errors_.fail(cause + "; .flac and .wav take the upmix alone");
    }
    throw UnfitContainer(errors_.name(), cause + "; .mkv holds the most");
}

bool Muxer::can_amend_movie() const noexcept {
    return family_ == Family::mp4 && file_.is_draft();
}

AVStream& Muxer::add_stream() {
    last_dts_.push_back(AV_NOPTS_VALUE);
    return *allocated(avformat_new_stream(format_.get(), nullptr));
}

AVStream& Muxer::add_stream_like(const AVStream& from) {
    AVStream& to = add_stream();
    copy_parameters(from, to);
    return to;
}

void Muxer::copy_parameters(const AVStream& from, AVStream& to) const {
    errors_.check(avcodec_parameters_copy(to.codecpar, from.codecpar), "cannot write it");
    // A tag such as hvc1 matters to players, but one from another container means nothing here.
    const AVCodecTag* const* tags = format_->oformat->codec_tag;
    if (tags == nullptr || av_codec_get_id(tags, to.codecpar->codec_tag) != to.codecpar->codec_id) {
        to.codecpar->codec_tag = 0;
    }
    if (needs_speakers(*to.codecpar)) {
        av_channel_layout_default(&to.codecpar->ch_layout, to.codecpar->ch_layout.nb_channels);
    }
    to.time_base = from.time_base;
    to.avg_frame_rate = from.avg_frame_rate;
    to.r_frame_rate = from.r_frame_rate;
    to.sample_aspect_ratio = from.sample_aspect_ratio.num != 0 ? from.sample_aspect_ratio
                                                               : from.codecpar->sample_aspect_ratio;
    to.codecpar->sample_aspect_ratio = to.sample_aspect_ratio;
    // Rotation and HDR, which later versions keep among the parameters.
#if LIBAVCODEC_VERSION_INT < AV_VERSION_INT(60, 30, 100)
    for (const AVPacketSideData& data : std::span(from.side_data, from.nb_side_data)) {
        std::copy_n(data.data, data.size,
                    allocated(av_stream_new_side_data(&to, data.type, data.size)));
    }
#endif
}

void Muxer::write_after_header(const AVStream& stream, std::string_view bytes) {
    AVPacket& packet = *pictures_.emplace_back(own(av_packet_alloc()));
    errors_.check(av_new_packet(&packet, static_cast<int>(bytes.size())), "cannot add the cover");
    std::ranges::copy(bytes, packet.data);
    packet.stream_index = stream.index;
    packet.pts = 0;
    packet.dts = 0;
    packet.flags = AV_PKT_FLAG_KEY;
}

void Muxer::write_header(int time_scale) {
    AVDictionary* options = nullptr;
    av_dict_set_int(&options, "movie_timescale", time_scale, 0);
    take_log();
    const int result = avformat_write_header(format_.get(), &options);
    av_dict_free(&options);
    errors_.check(result, "cannot write it");
    for (const Owned<AVPacket>& picture : pictures_) {
        errors_.check(av_interleaved_write_frame(format_.get(), picture.get()),
                      "cannot add the cover");
    }
}

void Muxer::write(AVPacket& packet, AVRational time_base, const AVStream& stream) {
#if LIBAVFORMAT_VERSION_MAJOR < 60
    // Players take Opus's delay off Matroska's timestamps, and this version does not add it.
    if (stream.codecpar->codec_id == AV_CODEC_ID_OPUS && packet.pts != AV_NOPTS_VALUE &&
        (family_ == Family::matroska || family_ == Family::webm)) {
        packet.pts += av_rescale_q(stream.codecpar->initial_padding, {1, 48'000}, time_base);
        packet.dts = packet.pts;
    }
#endif
    av_packet_rescale_ts(&packet, time_base, stream.time_base);
    packet.stream_index = stream.index;
    packet.pos = -1;
    // Rounding, or a careless source, can leave two packets out of order by a tick or so.
    std::int64_t& last = last_dts_[stream.index];
    if (packet.dts != AV_NOPTS_VALUE) {
        const bool strict = (format_->oformat->flags & AVFMT_TS_NONSTRICT) == 0;
        if (last != AV_NOPTS_VALUE) {
            packet.dts = std::max(packet.dts, last + (strict ? 1 : 0));
        }
        packet.pts = std::max(packet.pts, packet.dts);
        last = packet.dts;
    }
    take_log();
    errors_.check(av_interleaved_write_frame(format_.get(), &packet), "cannot write it");
}

void Muxer::finish(const EditLists& edit_lists) {
    errors_.check(av_write_trailer(format_.get()), "cannot write it");
    avio_flush(io_.get());
    errors_.rethrow();
    const bool has_hevc = std::ranges::any_of(streams_of(*format_), [](const AVStream* stream) {
        return stream->codecpar->codec_id == AV_CODEC_ID_HEVC;
    });
    if (can_amend_movie() && (has_hevc || !edit_lists.empty())) {
        amend_movie(file_, edit_lists);
    }
}

int Muxer::on_write(void* muxer, Bytes bytes, int count) noexcept {
    auto& self = *static_cast<Muxer*>(muxer);
    return self.errors_.guard([&] {
        self.file_.write(std::as_bytes(std::span(bytes, count)));
        return count;
    });
}

std::int64_t Muxer::on_seek(void* muxer, std::int64_t offset, int whence) noexcept {
    auto& self = *static_cast<Muxer*>(muxer);
    if ((whence & AVSEEK_SIZE) != 0) {
        return static_cast<std::int64_t>(self.file_.size());
    }
    return self.errors_.guard([&] {
        self.file_.seek(offset);
        return offset;
    });
}

}  // namespace upmix::media::ffmpeg
