#include "media/ffmpeg/film_copier.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "media/ffmpeg/metadata.hpp"

namespace upmix::media::ffmpeg {
namespace {

constexpr AVRational microseconds{1, AV_TIME_BASE};
// A broadcast that goes further than this between two packets has changed its clock.
constexpr double longest_step_s = 10;
constexpr double longest_step_back_s = 1;

/// The format that text subtitles in `codec` must be in, for the container to hold them.
AVCodecID subtitle_codec_for(Muxer::Family family, AVCodecID codec) noexcept {
    const AVCodecDescriptor* about = avcodec_descriptor_get(codec);
    if (about == nullptr || (about->props & AV_CODEC_PROP_TEXT_SUB) == 0) {
        return codec;
    }
    if (family == Muxer::Family::matroska) {
        return codec == AV_CODEC_ID_MOV_TEXT ? AV_CODEC_ID_SUBRIP : codec;
    }
    return family == Muxer::Family::mp4 ? AV_CODEC_ID_MOV_TEXT : AV_CODEC_ID_WEBVTT;
}

bool is_timed(const AVStream& stream) noexcept {
    const AVMediaType type = stream.codecpar->codec_type;
    return type == AVMEDIA_TYPE_VIDEO || type == AVMEDIA_TYPE_AUDIO;
}

/// MP4 keeps chapters and the timecode in tracks, which the muxer makes anew. A broadcast may
/// announce a track that it does not send.
bool holds_nothing_to_copy(const AVStream& stream) noexcept {
    const AVCodecParameters& codec = *stream.codecpar;
    return (codec.codec_type == AVMEDIA_TYPE_DATA &&
            (codec.codec_tag == MKTAG('t', 'm', 'c', 'd') ||
             codec.codec_tag == MKTAG('t', 'e', 'x', 't') || stream.discard == AVDISCARD_ALL)) ||
           (codec.codec_type == AVMEDIA_TYPE_AUDIO && codec.sample_rate <= 0);
}

}  // namespace

FilmCopier::FilmCopier(const Film& film, Muxer& muxer, Encoder& encoder, const std::string& title,
                       Warnings& warnings)
    : demuxer_(*film.link), muxer_(muxer), warnings_(warnings) {
    AVFormatContext& format = demuxer_.format();
    format.flags |= AVFMT_FLAG_GENPTS;  // AVI and DVDs leave most of them out
    if (demuxer_.is_broadcast() && format.start_time != AV_NOPTS_VALUE) {
        origin_us_ = format.start_time;
    }
    tracks_.resize(format.nb_streams);
    bool has_upmix = false;
    for (const AVStream* stream : streams_of(format)) {
        if (stream->codecpar->codec_type == AVMEDIA_TYPE_AUDIO && !std::exchange(has_upmix, true)) {
            add_upmix(film.track, encoder, title);
        }
        add_copy(*stream);
    }
    av_dict_copy(&muxer.format().metadata, format.metadata, 0);
    for (const char* key : {"major_brand", "minor_version", "compatible_brands", "duration"}) {
        av_dict_set(&muxer.format().metadata, key, nullptr, 0);
    }
    for (const AVChapter* chapter : std::span(format.chapters, format.nb_chapters)) {
        const std::int64_t origin = av_rescale_q(origin_us_, microseconds, chapter->time_base);
        AVChapter& copy =
            add_chapter(muxer, chapter->time_base, chapter->start - origin, chapter->end - origin);
        av_dict_copy(&copy.metadata, chapter->metadata, 0);
    }
}

void FilmCopier::add_upmix(const FilmTrack& source, Encoder& encoder, const std::string& title) {
    if (static_cast<std::size_t>(source.stream) >= tracks_.size()) {
        demuxer_.errors().fail("it changed while it was read");
    }
    const AVStream& from = *streams_of(demuxer_.format())[source.stream];
    AVStream& to = encoder.add_stream(source.start_s - in_seconds(origin_us_, microseconds), true);
    to.disposition |= from.disposition;  // such as "commentary"
    if (const std::string language(entry_of(from.metadata, "language")); !language.empty()) {
        av_dict_set(&to.metadata, "language", language.c_str(), 0);
    }
    av_dict_set(&to.metadata, muxer_.family() == Muxer::Family::mp4 ? "handler_name" : "title",
                title.c_str(), 0);
}

void FilmCopier::add_copy(const AVStream& from) {
    const AVMediaType type = from.codecpar->codec_type;
    const AVCodecID codec = from.codecpar->codec_id;
    if (holds_nothing_to_copy(from)) {
        return;
    }
    if ((from.disposition & AV_DISPOSITION_ATTACHED_PIC) != 0) {
        add_picture(muxer_, read_picture(from), entry_of(from.metadata, "filename"));
        return;
    }
    const AVCodecID kept =
        type == AVMEDIA_TYPE_SUBTITLE ? subtitle_codec_for(muxer_.family(), codec) : codec;
    const bool held =
        type == AVMEDIA_TYPE_ATTACHMENT
            ? muxer_.family() == Muxer::Family::matroska
            : kept != AV_CODEC_ID_NONE &&
                  avformat_query_codec(muxer_.format().oformat, kept, FF_COMPLIANCE_NORMAL) != 0 &&
                  (type != AVMEDIA_TYPE_DATA || muxer_.family() == Muxer::Family::mp4);
    const char* type_name = av_get_media_type_string(type);
    const std::string what =
        fmt::format("{} stream {} ({})", type_name != nullptr ? type_name : "unknown", from.index,
                    avcodec_get_name(codec));
    // Matroska takes many more codecs than it lists, and says so itself if not.
    if (!held && is_timed(from) && muxer_.family() != Muxer::Family::matroska) {
        muxer_.errors().fail("its format cannot hold the film's " + what + "; .mkv holds the most");
    }
    if (!held && !is_timed(from)) {
        warnings_.add("left out its " + what + ", which the output's format cannot hold");
        return;
    }
    Track& track = tracks_[from.index];
    AVStream& to = *(track.to = &muxer_.add_stream());
    if (kept == codec) {
        copy_parameters(from, to);
    } else {
        track.converter = std::make_unique<SubtitleConverter>(from, kept, to, muxer_.errors());
        warnings_.add(fmt::format("converted its {} to {}, which the output's format holds", what,
                                  avcodec_get_name(kept)));
    }
    to.time_base = from.time_base;
    to.disposition = from.disposition & ~(type == AVMEDIA_TYPE_AUDIO ? AV_DISPOSITION_DEFAULT : 0);
    av_dict_copy(&to.metadata, from.metadata, 0);
}

void FilmCopier::copy_parameters(const AVStream& from, AVStream& to) const {
    muxer_.errors().check(avcodec_parameters_copy(to.codecpar, from.codecpar), "cannot write it");
    // A tag such as hvc1 matters to players, but one from another container means nothing here.
    const AVCodecTag* const* tags = muxer_.format().oformat->codec_tag;
    if (tags == nullptr || av_codec_get_id(tags, to.codecpar->codec_tag) != to.codecpar->codec_id) {
        to.codecpar->codec_tag = 0;
    }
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

void FilmCopier::copy_until(double seconds) {
    while (copied_s_ < seconds) {
        if (demuxer_.read(*packet_)) {
            copy_packet();
        } else {
            copied_s_ = HUGE_VAL;
        }
    }
    if (demuxer_.take_damage()) {
        warnings_.add("it is damaged; copied all of its streams that can be read");
    }
}

void FilmCopier::copy_packet() {
    AVPacket& packet = *packet_;
    const auto index = static_cast<std::size_t>(packet.stream_index);
    if (index >= tracks_.size()) {
        warnings_.add("left out a stream that starts in the middle of it");
        return;
    }
    const AVStream& from = *streams_of(demuxer_.format())[index];
    Track& track = tracks_[index];
    if (track.to == nullptr || (track.converter && !track.converter->convert(packet))) {
        return;
    }
    const std::int64_t origin = av_rescale_q(origin_us_, microseconds, from.time_base);
    for (std::int64_t* time : {&packet.pts, &packet.dts}) {
        *time -= *time != AV_NOPTS_VALUE ? origin : 0;
    }
    if (is_timed(from) && packet.dts != AV_NOPTS_VALUE) {
        copied_s_ = in_seconds(packet.dts, from.time_base);
        const double step_s = copied_s_ - track.last_s.value_or(copied_s_);
        if (demuxer_.is_broadcast() && (step_s > longest_step_s || step_s < -longest_step_back_s)) {
            demuxer_.errors().fail(fmt::format(
                "its clock jumps by {:.0f} s at {}, so the upmix would be out of sync; remux it "
                "first",
                step_s, clock_time(copied_s_ - step_s)));
        }
        track.last_s = copied_s_;
    }
    muxer_.write(packet, from.time_base, *track.to);
}

}  // namespace upmix::media::ffmpeg
