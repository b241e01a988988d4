#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "engine/bitstream/ac3_encoder.hpp"
#include "media/decoder.hpp"
#include "media/writer.hpp"

namespace upmix::media {

/// All that is done through FFmpeg's libraries. They are slow to load, and most builds of them are
/// GPL, so they are linked only into a module, which is loaded when it is first needed.
struct FfmpegModule {
    /// `track` is as for `AudioReader`.
    std::unique_ptr<Decoder> (*make_decoder)(Link&, const std::string& track, Warnings&);
    /// `codec` is FFmpeg's name for it, and `name` that of the file.
    std::unique_ptr<FrameDecoder> (*make_frame_decoder)(std::string_view codec,
                                                        const std::string& name);
    std::unique_ptr<AudioWriter> (*make_writer)(OutputFile&, const Encoding&,
                                                const AudioDescription&, Warnings&);
    std::unique_ptr<Ac3Encoder> (*make_ac3_encoder)();
};

/// Loads it, if need be. Throws `std::runtime_error`.
[[nodiscard]] const FfmpegModule& load_ffmpeg_module();
/// Likewise, but throws a `FileError` for the file that needs it, whose name is `name`.
[[nodiscard]] const FfmpegModule& ffmpeg_module(const std::string& name);

}  // namespace upmix::media
