#include "media/ffmpeg/module.hpp"

#include "base/module.hpp"
#include "media/ffmpeg/library.hpp"

const void* upmix_module(const char* version) {
    using namespace upmix::media;
    static constexpr FfmpegModule module{ffmpeg::make_decoder, ffmpeg::make_frame_decoder,
                                         ffmpeg::make_writer, ffmpeg::make_ac3_encoder};
    ffmpeg::capture_log();
    return std::string_view(version) == UPMIX_VERSION ? &module : nullptr;
}
