#pragma once

#include "media/ffmpeg_module.hpp"

/// The members of `FfmpegModule`.
namespace upmix::media::ffmpeg {

[[nodiscard]] std::unique_ptr<Decoder> make_decoder(Link& link, const std::string& track,
                                                    Warnings& warnings);
[[nodiscard]] std::unique_ptr<FrameDecoder> make_frame_decoder(std::string_view codec,
                                                               const std::string& name);
[[nodiscard]] std::unique_ptr<AudioWriter> make_writer(OutputFile& file, const Encoding& encoding,
                                                       const AudioDescription& audio,
                                                       Warnings& warnings);
[[nodiscard]] std::unique_ptr<Ac3Encoder> make_ac3_encoder();

}  // namespace upmix::media::ffmpeg
