#pragma once

#include <vector>

#include "media/ffmpeg/demuxer.hpp"
#include "media/ffmpeg/muxer.hpp"
#include "media/tags.hpp"

/// Between `Tags` and FFmpeg's dictionaries, streams and chapters.
namespace upmix::media::ffmpeg {

[[nodiscard]] Tags read_tags(const Demuxer& demuxer, const AVStream& audio);
/// Of a stream that is an attached picture.
[[nodiscard]] Picture read_picture(const AVStream& stream);

/// Adds all of `tags` that the format holds, before the header is written.
void add_tags(Muxer& muxer, AVStream& audio, const Tags& tags);
/// The same for one picture. `file_name` is for Matroska, and may be empty.
void add_picture(Muxer& muxer, const Picture& picture, std::string_view file_name);
[[nodiscard]] AVChapter& add_chapter(Muxer& muxer, AVRational time_base, std::int64_t start,
                                     std::int64_t end);

}  // namespace upmix::media::ffmpeg
