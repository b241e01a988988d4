#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "media/ffmpeg/library.hpp"
#include "media/link.hpp"

namespace upmix::media::ffmpeg {

/// Splits a `Link` into packets, and reads nothing else. Errors are `FileError`s.
class Demuxer {
public:
    /// `raw_timeline` ignores the edit lists of an MP4 file, and reads only its header.
    explicit Demuxer(Link& link, bool raw_timeline = false);
    Demuxer(const Demuxer&) = delete;
    Demuxer& operator=(const Demuxer&) = delete;

    [[nodiscard]] AVFormatContext& format() const noexcept { return *format_; }
    [[nodiscard]] const Errors& errors() const noexcept { return errors_; }
    /// The first of FFmpeg's names for the format: "matroska", or "mov" for MP4 too.
    [[nodiscard]] std::string_view format_name() const noexcept;
    /// A cover picture is none.
    [[nodiscard]] bool has_video() const noexcept;
    /// Whether its clock starts anywhere and may jump, as a broadcast's does.
    [[nodiscard]] bool is_broadcast() const noexcept;

    /// `track` is as for `AudioReader`.
    [[nodiscard]] AVStream& audio_track(const std::string& track) const;

    /// False at the end. It reads on past damage.
    [[nodiscard]] bool read(AVPacket& packet);
    /// Whether it has met damage since the last call.
    [[nodiscard]] bool take_damage() noexcept { return std::exchange(damaged_, false); }
    [[nodiscard]] bool ended_early() const noexcept { return ended_early_; }

private:
    [[nodiscard]] const AVInputFormat* probe();
    void skip_to_wavpack_block() noexcept;
    void refuse_joined_file();
    void note_log() noexcept;
    static int on_read(void* demuxer, std::uint8_t* bytes, int count) noexcept;
    static std::int64_t on_seek(void* demuxer, std::int64_t offset, int whence) noexcept;

    Link& link_;
    Errors errors_;
    std::uint64_t position_ = 0;
    bool damaged_ = false;
    bool ended_early_ = false;
    Owned<AVIOContext> io_;
    Owned<AVFormatContext> format_;
};

}  // namespace upmix::media::ffmpeg
