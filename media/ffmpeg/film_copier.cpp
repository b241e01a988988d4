#include "media/ffmpeg/film_copier.hpp"

extern "C" {
#include <libavcodec/adts_parser.h>
}

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "media/ffmpeg/metadata.hpp"

namespace upmix::media::ffmpeg {
namespace {

constexpr const char* damage_warning = "it is damaged; copied all of its streams that can be read";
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

/// Whether its pictures are to be turned or mirrored, and the output would not say so.
bool loses_rotation([[maybe_unused]] const AVStream& stream,
                    [[maybe_unused]] Muxer::Family family) noexcept {
#if LIBAVFORMAT_VERSION_INT < AV_VERSION_INT(60, 16, 100)
    const std::uint8_t* data = av_stream_get_side_data(&stream, AV_PKT_DATA_DISPLAYMATRIX, nullptr);
    if (data != nullptr && family != Muxer::Family::mp4) {
        std::array<std::int32_t, 9> matrix{};
        std::memcpy(matrix.data(), data, sizeof matrix);
        return matrix[0] <= 0 || matrix[4] <= 0 || matrix[1] != 0 || matrix[3] != 0;
    }
#endif
    return false;
}

/// MP4 keeps chapters and the timecode in tracks, which the muxer makes anew. A DVD has one for
/// its own navigation. A broadcast may announce a track that it does not send.
bool holds_nothing_to_copy(const AVStream& stream) noexcept {
    const AVCodecParameters& codec = *stream.codecpar;
    return (codec.codec_type == AVMEDIA_TYPE_DATA &&
            (codec.codec_tag == MKTAG('t', 'm', 'c', 'd') ||
             codec.codec_tag == MKTAG('t', 'e', 'x', 't') ||
             codec.codec_id == AV_CODEC_ID_DVD_NAV || stream.discard == AVDISCARD_ALL)) ||
           (codec.codec_type == AVMEDIA_TYPE_AUDIO && codec.sample_rate <= 0);
}

/// AAC with no header of its own has one in each packet, and the muxer gives up on one without.
bool is_broken_adts(const AVCodecParameters& codec, const AVPacket& packet) noexcept {
    std::uint32_t samples = 0;
    std::uint8_t frames = 0;
    return codec.codec_id == AV_CODEC_ID_AAC && codec.extradata_size == 0 &&
           (packet.size <= AV_AAC_ADTS_HEADER_SIZE ||
            av_adts_header_parse(packet.data, &samples, &frames) < 0);
}

}  // namespace

FilmCopier::FilmCopier(const Film& film, Muxer& muxer, Encoder& encoder, const std::string& title,
                       Warnings& warnings)
    : film_(*film.link),
      demuxer_(film_),
      muxer_(muxer),
      warnings_(warnings),
      edits_(film_, demuxer_, muxer, warnings),
      packets_(edits_.source()),
      origin_us_(-edits_.lead_in_us()) {
    const AVFormatContext& format = demuxer_.format();
    if (demuxer_.is_broadcast() && format.start_time != AV_NOPTS_VALUE) {
        origin_us_ = format.start_time;
    }
    tracks_.resize(format.nb_streams);
    std::size_t audio_number = 0;
    for (const AVStream* stream : streams_of(format)) {
        if (stream->codecpar->codec_type == AVMEDIA_TYPE_AUDIO && ++audio_number == 1) {
            add_upmix(film.track, encoder, title);
        }
        add_track(*stream, audio_number);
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
    set_title(to, title);
}

void FilmCopier::add_track(const AVStream& from, std::size_t audio_number) {
    if (holds_nothing_to_copy(from)) {
        return;
    }
    if ((from.disposition & AV_DISPOSITION_ATTACHED_PIC) != 0) {
        add_picture(muxer_, read_picture(from), entry_of(from.metadata, "filename"));
        return;
    }
    AVStream* to = is_timed(from) ? add_timed(from, audio_number) : add_untimed(from);
    if (to == nullptr) {
        warnings_.add("left out its " + describe_stream(from) +
                      ", which the output's format cannot hold");
        return;
    }
    const bool audio = from.codecpar->codec_type == AVMEDIA_TYPE_AUDIO;
    to->disposition = from.disposition & ~(audio ? AV_DISPOSITION_DEFAULT : 0);
    av_dict_copy(&to->metadata, from.metadata, 0);
    for (const char* key : {"name", "title"}) {
        if (const std::string title(entry_of(from.metadata, key)); !title.empty()) {
            set_title(*to, title);
        }
    }
    if (to->codecpar->codec_id != from.codecpar->codec_id) {
        warnings_.add(fmt::format("converted its {} to {}{}, which the output's format holds",
                                  describe_stream(from), avcodec_get_name(to->codecpar->codec_id),
                                  audio ? ", a lossless codec" : ""));
    }
}

AVStream* FilmCopier::add_timed(const AVStream& from, std::size_t audio_number) {
    if (muxer_.holds(from)) {
        return &add_copy(from);
    }
    if (from.codecpar->codec_type != AVMEDIA_TYPE_AUDIO) {
        muxer_.refuse(describe_stream(from));
    }
    Track& track = tracks_[from.index];
    track.audio = std::make_unique<AudioConverter>(film_, audio_number, from, muxer_);
    return &track.audio->add_stream(in_seconds(origin_us_, microseconds));
}

AVStream* FilmCopier::add_untimed(const AVStream& from) {
    const AVMediaType type = from.codecpar->codec_type;
    const AVCodecID codec = from.codecpar->codec_id;
    const AVCodecID kept =
        type == AVMEDIA_TYPE_SUBTITLE ? subtitle_codec_for(muxer_.family(), codec) : codec;
    const bool held =
        type == AVMEDIA_TYPE_ATTACHMENT
            ? muxer_.family() == Muxer::Family::matroska
            : kept != AV_CODEC_ID_NONE &&
                  avformat_query_codec(muxer_.format().oformat, kept, FF_COMPLIANCE_NORMAL) != 0 &&
                  (type != AVMEDIA_TYPE_DATA || muxer_.family() == Muxer::Family::mp4);
    if (!held) {
        return nullptr;
    }
    if (kept == codec) {
        return &add_copy(from);
    }
    Track& track = tracks_[from.index];
    track.to = &muxer_.add_stream();
    track.to->time_base = from.time_base;
    track.subtitles = std::make_unique<SubtitleConverter>(from, kept, *track.to, muxer_.errors());
    return track.to;
}

AVStream& FilmCopier::add_copy(const AVStream& from) {
    if (loses_rotation(from, muxer_.family())) {
        warnings_.add(
            "its pictures are to be shown turned, which FFmpeg before 6.1 cannot say in the "
            "output's format; .mp4 and .mov keep the rotation");
    }
    AVStream& to = muxer_.add_stream_like(from);
    edits_.mend_padding(*to.codecpar);
    tracks_[from.index].to = &to;
    return to;
}

// Some players of MP4 show the track's name, and others that of its handler.
void FilmCopier::set_title(AVStream& stream, const std::string& title) const {
    av_dict_set(&stream.metadata, "name", nullptr, 0);
    av_dict_set(&stream.metadata, "title", title.c_str(), 0);
    if (muxer_.family() == Muxer::Family::mp4) {
        av_dict_set(&stream.metadata, "handler_name", title.c_str(), 0);
    }
}

void FilmCopier::copy_until(double seconds) {
    // What is converted keeps pace with the packets, which may go on long after the upmix.
    const auto convert_until = [this](double until_s) {
        for (const Track& track : tracks_) {
            if (track.audio) {
                track.audio->convert_until(until_s);
            }
        }
    };
    while (copied_s_ < seconds) {
        if (packets_.read(*packet_)) {
            copy_packet();
        } else {
            copied_s_ = HUGE_VAL;
        }
        convert_until(std::min(copied_s_, seconds));
    }
    convert_until(seconds);
    if (packets_.take_damage()) {
        warnings_.add(damage_warning);
    }
}

const EditLists& FilmCopier::finish() {
    copy_until(HUGE_VAL);
    for (const AVStream* stream : streams_of(demuxer_.format()).first(tracks_.size())) {
        if (const auto& converter = tracks_[stream->index].audio) {
            for (const std::string& line : converter->warnings().lines()) {
                warnings_.add(describe_stream(*stream) + ": " + line);
            }
        }
    }
    return edits_.lists();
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
    if (track.to == nullptr || (track.subtitles && !track.subtitles->convert(packet))) {
        return;
    }
    if (is_broken_adts(*from.codecpar, packet)) {
        warnings_.add(damage_warning);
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
    edits_.write(packet, from, *track.to);
}

}  // namespace upmix::media::ffmpeg
