#pragma once

#include <cstddef>
#include <span>

#include "media/decoder.hpp"
#include "media/ffmpeg/library.hpp"

/// From FFmpeg's decoded audio to ours.
namespace upmix::media::ffmpeg {

/// Opens a decoder that changes no level, and logs on the thread that calls it.
[[nodiscard]] int open_audio_decoder(AVCodecContext& codec) noexcept;

[[nodiscard]] PartFormat format_of(int sample_rate, const AVChannelLayout& layout);
[[nodiscard]] PartFormat format_of(const AVFrame& frame);

/// Fills `out` from one channel of `frame`, from its sample `first` on.
void copy_samples(const AVFrame& frame, std::size_t channel, std::size_t first,
                  std::span<float> out) noexcept;

[[nodiscard]] bool is_lossless(AVCodecID codec) noexcept;

}  // namespace upmix::media::ffmpeg
