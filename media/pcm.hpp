#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

#include "dsp/core/samples.hpp"

/// Between planar floats and the interleaved samples of a file.
namespace upmix::media {

static_assert(std::endian::native == std::endian::little, "samples go to WAV files as they are");

enum class SampleFormat : std::uint8_t { int16, int24, float32 };

[[nodiscard]] constexpr std::size_t bytes_per_sample(SampleFormat format) noexcept {
    return format == SampleFormat::int16 ? 2 : format == SampleFormat::int24 ? 3 : 4;
}

/// 24-bit samples are moved in wider words, so a buffer needs this many bytes past its last.
inline constexpr std::size_t pcm_padding = 16;

/// Fills the first `frames` of each channel of `out`.
void unpack(SampleFormat format, std::span<const std::byte> in, std::size_t frames,
            Block& out) noexcept;

/// These interleave the first `frames` of `in`. Integers are rounded and clipped.
void pack_float32(const Block& in, std::size_t frames, std::span<std::byte> out) noexcept;
void pack_int24(const Block& in, std::size_t frames, std::span<std::byte> out) noexcept;

/// One channel, as 24-bit values.
void quantise(std::span<const float> in, std::span<std::int32_t> out) noexcept;

}  // namespace upmix::media
