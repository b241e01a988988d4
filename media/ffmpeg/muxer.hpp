#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "media/ffmpeg/library.hpp"
#include "media/formats.hpp"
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

    [[nodiscard]] AVStream& add_stream();
    /// For a stream that is one picture.
    void write_after_header(const AVStream& stream, std::string_view bytes);

    /// `time_scale` is the ticks in a second of MP4's edit lists.
    void write_header(int time_scale);
    /// Takes the contents of `packet`, whose times are in `time_base`.
    void write(AVPacket& packet, AVRational time_base, const AVStream& stream);
    void finish();

private:
#if LIBAVFORMAT_VERSION_MAJOR < 61
    using Bytes = std::uint8_t*;
#else
    using Bytes = const std::uint8_t*;
#endif
    static int on_write(void* muxer, Bytes bytes, int count) noexcept;
    static std::int64_t on_seek(void* muxer, std::int64_t offset, int whence) noexcept;

    OutputFile& file_;
    Errors errors_;
    Family family_;
    std::vector<Owned<AVPacket>> pictures_;
    std::vector<std::int64_t> last_dts_;  // by stream
    Owned<AVIOContext> io_;
    Owned<AVFormatContext> format_;
};

}  // namespace upmix::media::ffmpeg
