#include "media/ffmpeg/demuxer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <vector>

#include "base/text.hpp"

namespace upmix::media::ffmpeg {
namespace {

constexpr int read_buffer_bytes = 32 << 10;
constexpr int most_failures_in_one_place = 16;

bool is_playlist(const AVInputFormat& format) {
    constexpr auto names =
        std::to_array<std::string_view>({"concat", "dash", "hls", "imf", "sdp", "vobsub"});
    return std::ranges::count(names, format.name) != 0;
}

std::string describe_track(std::size_t number, const AVStream& stream) {
    const std::string_view language = entry_of(stream.metadata, "language");
    return fmt::format("{} ({}{}{}, {} channels)", number, language, language.empty() ? "" : ", ",
                       avcodec_get_name(stream.codecpar->codec_id),
                       stream.codecpar->ch_layout.nb_channels);
}

}  // namespace

Demuxer::Demuxer(Link& link, bool raw_timeline) : link_(link), errors_(link.name()) {
    io_ =
        own(avio_alloc_context(static_cast<std::uint8_t*>(allocated(av_malloc(read_buffer_bytes))),
                               read_buffer_bytes, 0, this, on_read, nullptr, on_seek));
    io_->seekable = link.size() ? AVIO_SEEKABLE_NORMAL : 0;
    take_log();
    const AVInputFormat* type = probe();
    AVFormatContext* format = make_closed_context().release();  // a failure to open frees it
    format->pb = io_.get();
    AVDictionary* options = nullptr;
    if (raw_timeline) {
        av_dict_set(&options, "ignore_editlist", "1", 0);
    }
    const int opened = avformat_open_input(&format, "", type, &options);
    av_dict_free(&options);
    errors_.check(opened, "cannot read it as audio");
    format_.reset(format);
    const Log log = take_log();
    ended_early_ = log.ended_early;
    // Ogg's headers end only at the first sound page, so a bad one is passed over by now.
    damaged_ = log.container_error && format_name() == "ogg";
    if (!raw_timeline) {
        errors_.check(avformat_find_stream_info(format, nullptr), "cannot read it as audio");
        note_log();
    }
}

const AVInputFormat* Demuxer::probe() {
    // The extension helps with a very short file. FFmpeg never sees the rest of the name.
    const std::string hint = "file" + std::filesystem::path(link_.name()).extension().native();
    const AVInputFormat* type = nullptr;
    const int score = av_probe_input_buffer2(io_.get(), &type, hint.c_str(), nullptr, 0, 0);
    errors_.rethrow();
    if (score < 0 || (type->flags & AVFMT_NOFILE) != 0) {
        errors_.fail("cannot read it as audio: its format is not known");
    }
    if (is_playlist(*type)) {
        errors_.fail("it is a playlist, which is not followed; name the audio file itself");
    }
    return type;
}

std::string_view Demuxer::format_name() const noexcept {
    const std::string_view names = format_->iformat->name;
    return names.substr(0, names.find(','));
}

bool Demuxer::has_video() const noexcept {
    return std::ranges::any_of(streams_of(*format_), [](const AVStream* stream) {
        return stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO &&
               (stream->disposition & AV_DISPOSITION_ATTACHED_PIC) == 0;
    });
}

bool Demuxer::is_broadcast() const noexcept {
    return (format_->iformat->flags & AVFMT_TS_DISCONT) != 0;
}

AVStream& Demuxer::audio_track(const std::string& track) const {
    std::vector<std::string> descriptions;
    std::vector<AVStream*> matches;
    for (AVStream* stream : streams_of(*format_)) {
        if (stream->codecpar->codec_type != AVMEDIA_TYPE_AUDIO) {
            continue;
        }
        descriptions.push_back(describe_track(descriptions.size() + 1, *stream));
        if (track.empty() || track == std::to_string(descriptions.size()) ||
            lower_case(track) == lower_case(entry_of(stream->metadata, "language"))) {
            matches.push_back(stream);
        }
    }
    if (descriptions.empty()) {
        errors_.fail("it has no audio track");
    }
    if (matches.empty()) {
        errors_.fail(
            fmt::format("it has no audio track {}; choose {}", cite(track), one_of(descriptions)));
    }
    // A broadcast may announce a track that it does not send.
    return **std::ranges::max_element(matches, {}, [](const AVStream* stream) {
        return std::pair(stream->codecpar->sample_rate > 0,
                         (stream->disposition & AV_DISPOSITION_DEFAULT) != 0);
    });
}

bool Demuxer::read(AVPacket& packet) {
    av_packet_unref(&packet);
    take_log();
    for (int failures = 0; failures < most_failures_in_one_place;) {
        const std::int64_t before = avio_tell(io_.get());
        const int result = av_read_frame(format_.get(), &packet);
        errors_.rethrow();
        note_log();
        if (result == AVERROR_EOF) {
            refuse_joined_file();
        }
        if (result >= 0 || result == AVERROR_EOF) {
            return result >= 0;
        }
        damaged_ = damaged_ || result != AVERROR(EAGAIN);
        if (format_name() == "wv") {
            skip_to_wavpack_block();
        }
        failures = avio_tell(io_.get()) > before ? 0 : failures + 1;
    }
    ended_early_ = ended_early_ || avio_feof(io_.get()) == 0;
    return false;
}

// FFmpeg does not look for it.
void Demuxer::skip_to_wavpack_block() noexcept {
    for (std::uint32_t last_four = 0; avio_feof(io_.get()) == 0;) {
        last_four = last_four << 8 | static_cast<std::uint32_t>(avio_r8(io_.get()));
        if (last_four == MKBETAG('w', 'v', 'p', 'k')) {
            avio_seek(io_.get(), -4, SEEK_CUR);
            return;
        }
    }
}

// FFmpeg stops at the length that these formats state, whatever follows.
void Demuxer::refuse_joined_file() {
    const std::string_view signature = format_name() == "tta"   ? std::string_view("TTA1\1\0", 6)
                                       : format_name() == "asf" ? "\x30\x26\xB2\x75\x8E\x66"
                                                                : "";
    for (std::string last; !signature.empty() && avio_feof(io_.get()) == 0;) {
        last.erase(0, last.size() / signature.size());
        last += static_cast<char>(avio_r8(io_.get()));
        if (last == signature) {
            errors_.fail("another file is joined to its end; render the two one by one");
        }
    }
}

void Demuxer::note_log() noexcept {
    const Log log = take_log();
    damaged_ = damaged_ || log.container_error;
    ended_early_ = ended_early_ || log.ended_early;
}

int Demuxer::on_read(void* demuxer, std::uint8_t* bytes, int count) noexcept {
    auto& self = *static_cast<Demuxer*>(demuxer);
    return self.errors_.guard([&] {
        self.link_.release(self.position_);
        const std::size_t done = self.link_.read(
            self.position_,
            std::span(reinterpret_cast<char*>(bytes), static_cast<std::size_t>(count)));
        self.position_ += done;
        return done > 0 ? static_cast<int>(done) : AVERROR_EOF;
    });
}

// FFmpeg itself turns every other seek into one from the start.
std::int64_t Demuxer::on_seek(void* demuxer, std::int64_t offset, int whence) noexcept {
    auto& self = *static_cast<Demuxer*>(demuxer);
    const std::optional<std::uint64_t> size = self.link_.size();
    // Given an error for its size, an MP3 would be taken for joined files, and keep its padding.
    if ((whence & AVSEEK_SIZE) != 0 && (size || self.link_.kind() == Link::Kind::mpeg_audio)) {
        return static_cast<std::int64_t>(size.value_or(0));
    }
    if (!size || (whence & ~AVSEEK_FORCE) != SEEK_SET || offset < 0) {
        return AVERROR(ESPIPE);
    }
    self.position_ = offset;
    return offset;
}

}  // namespace upmix::media::ffmpeg
