#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "media/ffmpeg/library.hpp"
#include "media/formats.hpp"
#include "media/mp4_movie.hpp"
#include "media/output_file.hpp"

namespace upmix::media::ffmpeg {

/// Puts packets into an `OutputFile`, which must outlive it. Errors are `FileError`s.
class Muxer {
public:
    enum class Family : std::uint8_t { matroska, webm, mp4, ogg, mp3, other };

    Muxer(OutputFile& file, const Container& container);
    Muxer(const Muxer&) = delete;
    Muxer& operator=(const Muxer&) = delete;

    [[nodiscard]] AVFormatContext& format() const noexcept { return *format_; }
    [[nodiscard]] const Errors& errors() const noexcept { return errors_; }
    [[nodiscard]] Family family() const noexcept { return family_; }

    /// Whether the video or audio of `stream` can be copied as it is.
    [[nodiscard]] bool holds(const AVStream& stream) const;
    /// Throws for a part of the film that it cannot hold: an `UnfitContainer`, unless it is
    /// Matroska.
    [[noreturn]] void refuse(const std::string& what) const;
    /// Whether `finish` can take edit lists.
    [[nodiscard]] bool can_amend_movie() const noexcept;

    [[nodiscard]] AVStream& add_stream();
    /// Adds a stream for the packets of `from`.
    [[nodiscard]] AVStream& add_stream_like(const AVStream& from);
    /// For a stream that is one picture.
    void write_after_header(const AVStream& stream, std::string_view bytes);

    /// `time_scale` is the ticks in a second of MP4's edit lists.
    void write_header(int time_scale);
    /// Takes the contents of `packet`, whose times are in `time_base`.
    void write(AVPacket& packet, AVRational time_base, const AVStream& stream);
    void finish(const EditLists& edit_lists = {});

private:
#if LIBAVFORMAT_VERSION_MAJOR < 61
    using Bytes = std::uint8_t*;
#else
    using Bytes = const std::uint8_t*;
#endif
    [[nodiscard]] Owned<AVFormatContext> make_context(const AVOutputFormat* type) const;
    [[nodiscard]] bool needs_speakers(const AVCodecParameters& codec) const noexcept;
    void copy_parameters(const AVStream& from, AVStream& to) const;
    static int on_write(void* muxer, Bytes bytes, int count) noexcept;
    static std::int64_t on_seek(void* muxer, std::int64_t offset, int whence) noexcept;

    OutputFile& file_;
    Errors errors_;
    std::string_view extension_;
    Family family_;
    std::vector<Owned<AVPacket>> pictures_;
    std::vector<std::int64_t> last_dts_;  // by stream
    Owned<AVIOContext> io_;
    Owned<AVFormatContext> format_;
};

}  // namespace upmix::media::ffmpeg
