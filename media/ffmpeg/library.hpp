#pragma once

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/opt.h>
}

#include <cstdint>
#include <exception>
#include <memory>
#include <new>
#include <span>
#include <string>
#include <string_view>

/// FFmpeg's C interface: ownership, errors and the log.
namespace upmix::media::ffmpeg {

struct Free {
    void operator()(AVCodecContext* codec) const noexcept { avcodec_free_context(&codec); }
    void operator()(AVCodecParserContext* parser) const noexcept { av_parser_close(parser); }
    void operator()(AVFrame* frame) const noexcept { av_frame_free(&frame); }
    void operator()(AVPacket* packet) const noexcept { av_packet_free(&packet); }
    void operator()(AVIOContext* io) const noexcept;
    void operator()(AVFormatContext* format) const noexcept;
};
template <typename T>
using Owned = std::unique_ptr<T, Free>;

/// For what only fails when memory runs out.
template <typename T>
[[nodiscard]] T* allocated(T* pointer) {
    if (pointer == nullptr) {
        throw std::bad_alloc();
    }
    return pointer;
}
template <typename T>
[[nodiscard]] Owned<T> own(T* pointer) {
    return Owned<T>(allocated(pointer));
}

[[nodiscard]] inline std::string_view view_of(const std::uint8_t* bytes, int count) noexcept {
    return {reinterpret_cast<const char*>(bytes), static_cast<std::size_t>(count)};
}
/// A copy that FFmpeg may own, with the padding that it reads past the end.
[[nodiscard]] std::uint8_t* padded_copy(std::string_view bytes);

[[nodiscard]] inline std::span<AVStream*> streams_of(const AVFormatContext& format) noexcept {
    return {format.streams, format.nb_streams};
}
/// Whether it is video or audio, whose packets follow each other closely.
[[nodiscard]] inline bool is_timed(const AVStream& stream) noexcept {
    const AVMediaType type = stream.codecpar->codec_type;
    return type == AVMEDIA_TYPE_VIDEO || type == AVMEDIA_TYPE_AUDIO;
}
/// "audio stream 1 (ac3)".
[[nodiscard]] std::string describe_stream(const AVStream& stream);

inline constexpr AVRational microseconds{1, AV_TIME_BASE};
[[nodiscard]] inline double in_seconds(std::int64_t time, AVRational base) noexcept {
    return static_cast<double>(time) * av_q2d(base);
}
/// Empty if there is no such entry.
[[nodiscard]] std::string_view entry_of(const AVDictionary* dictionary, const char* key) noexcept;

/// A context that can open nothing by itself: no URL, and no file that its input names.
[[nodiscard]] Owned<AVFormatContext> make_closed_context();

/// The errors that FFmpeg has logged on this thread. It prints nothing. Much damage is reported in
/// no other way.
struct Log {
    std::string first_error;
    bool container_error = false;
    bool audio_error = false;
    bool ended_early = false;
};
void capture_log();
/// What was logged since the last call.
Log take_log() noexcept;

/// Turns failures into `FileError`s for one file.
class Errors {
public:
    explicit Errors(std::string name) : name_(std::move(name)) {}

    [[nodiscard]] const std::string& name() const noexcept { return name_; }

    /// Returns `result` unless it is an error. The message starts with `failed`.
    int check(int result, std::string_view failed) const;
    [[noreturn]] void fail(std::string_view cause) const;

    /// For a callback. An exception cannot cross FFmpeg, so it waits here for `check` or `rethrow`.
    template <typename Action>
    auto guard(const Action& action) noexcept -> decltype(action()) {
        try {
            return action();
        } catch (...) {
            failure_ = std::current_exception();
            return AVERROR(EIO);
        }
    }
    void rethrow() const;

private:
    std::string name_;
    std::exception_ptr failure_;
};

}  // namespace upmix::media::ffmpeg
