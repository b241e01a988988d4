#pragma once

#include <memory>
#include <string>

#include "media/decoder.hpp"
#include "media/writer.hpp"

namespace upmix::media {

/// All that is done through FFmpeg's libraries. They are slow to load, and most builds of them are
/// GPL, so they are linked only into a module, which is loaded when a file first needs it.
struct FfmpegModule {
    /// `track` is as for `AudioReader`.
    std::unique_ptr<Decoder> (*make_decoder)(Link&, const std::string& track, Warnings&);
    std::unique_ptr<AudioWriter> (*make_writer)(OutputFile&, const Encoding&,
                                                const AudioDescription&, Warnings&);
};

/// Loads it, if need be. Throws a `FileError` for the file that needs it, whose name is `name`.
[[nodiscard]] const FfmpegModule& ffmpeg_module(const std::string& name);

}  // namespace upmix::media
