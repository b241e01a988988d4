#include "media/pcm.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <type_traits>

#include "dsp/core/vectors.hpp"
#include "dsp/layout.hpp"

namespace upmix::media {
namespace {

constexpr float int24_scale = 0x1p23F;
constexpr float just_under_half = 0x1.fffffep-2F;  // added before truncation, it rounds

const Simd pcm_simd = best_simd();

using Four = Vectors<4>;
using Bytes16 [[gnu::vector_size(16)]] = std::uint8_t;

template <SampleFormat Format>
float load_sample(const std::byte* bytes) noexcept {
    using Word =
        std::conditional_t<Format == SampleFormat::int16, std::int16_t,
                           std::conditional_t<Format == SampleFormat::int24, std::int32_t, float>>;
    Word word{};
    std::memcpy(&word, bytes, sizeof word);
    if constexpr (Format == SampleFormat::int16) {
        return static_cast<float>(word) * 0x1p-15F;
    } else if constexpr (Format == SampleFormat::int24) {
        return static_cast<float>(word << 8) * 0x1p-31F;
    } else {
        return word;
    }
}

template <SampleFormat Format>
void unpack_as(const std::byte* in, std::size_t frames, Block& out) noexcept {
    const auto unpack_channels = [&](auto channels) {
        constexpr std::size_t width = bytes_per_sample(Format);
        for (std::size_t channel = 0; channel < channels; ++channel) {
            const std::byte* from = in + channel * width;
            float* to = out[channel].data();
            const std::size_t count = frames;
#pragma omp simd
            for (std::size_t n = 0; n < count; ++n) {
                to[n] = load_sample<Format>(from + n * channels * width);
            }
        }
    };
    if (out.channels() == 2) {
        unpack_channels(std::integral_constant<std::size_t, 2>{});
    } else {
        unpack_channels(out.channels());
    }
}

// These two interleave four frames. The strides are between channels in `in`, and frames in `out`.
void interleave_four_channels(const float* in, std::size_t in_stride, std::byte* out,
                              std::size_t out_stride) noexcept {
    const std::array frames = Four::load_transposed(in, in_stride);
    for (std::size_t n = 0; n < frames.size(); ++n) {
        std::memcpy(out + n * out_stride, &frames[n], sizeof frames[n]);
    }
}

void interleave_two_channels(const float* in, std::size_t in_stride, std::byte* out,
                             std::size_t out_stride) noexcept {
    using TwoFrames [[gnu::vector_size(16)]] = double;
    const auto a = Four::load(in);
    const auto b = Four::load(in + in_stride);
    const auto early = __builtin_bit_cast(TwoFrames, __builtin_shufflevector(a, b, 0, 4, 1, 5));
    const auto late = __builtin_bit_cast(TwoFrames, __builtin_shufflevector(a, b, 2, 6, 3, 7));
    const std::array frames{early[0], early[1], late[0], late[1]};
    for (std::size_t n = 0; n < frames.size(); ++n) {
        std::memcpy(out + n * out_stride, &frames[n], sizeof frames[n]);
    }
}

// Compilers leave a plain loop over six channels scalar, at several times the cost.
void interleave(const Block& in, std::size_t first, std::size_t frames, std::byte* out) noexcept {
    vectorised(pcm_simd, [&] {
        const std::size_t channels = in.channels();
        const std::size_t stride = in.frames();
        const std::size_t frame_bytes = channels * sizeof(float);
        const std::size_t whole = frames - frames % Four::width;
        std::size_t done = 0;
        const auto take_groups = [&](std::size_t size, const auto& interleave_group) {
            for (; done + size <= channels; done += size) {
                const float* from = in[done].data() + first;
                std::byte* to = out + done * sizeof(float);
                for (std::size_t n = 0; n < whole; n += Four::width) {
                    interleave_group(from + n, stride, to + n * frame_bytes, frame_bytes);
                }
            }
        };
        take_groups(4, [](auto... arguments) { interleave_four_channels(arguments...); });
        take_groups(2, [](auto... arguments) { interleave_two_channels(arguments...); });
        for (std::size_t channel = 0; channel < channels; ++channel) {
            const float* from = in[channel].data() + first;
            for (std::size_t n = channel < done ? whole : 0; n < frames; ++n) {
                std::memcpy(out + n * frame_bytes + channel * sizeof(float), from + n,
                            sizeof(float));
            }
        }
    });
}

// Reads and writes whole vectors, past the last sample if need be.
void drop_top_bytes(const std::int32_t* in, std::size_t count, std::byte* out) noexcept {
    vectorised(pcm_simd, [=] {
        std::byte* to = out;
        for (const std::int32_t *from = in, *end = in + count; from < end; from += 4, to += 12) {
            Bytes16 wide;
            std::memcpy(&wide, from, sizeof wide);
            const Bytes16 narrow = __builtin_shufflevector(wide, wide, 0, 1, 2, 4, 5, 6, 8, 9, 10,
                                                           12, 13, 14, 0, 0, 0, 0);
            std::memcpy(to, &narrow, sizeof narrow);
        }
    });
}

}  // namespace

void unpack(SampleFormat format, std::span<const std::byte> in, std::size_t frames,
            Block& out) noexcept {
    switch (format) {
        case SampleFormat::int16:
            return unpack_as<SampleFormat::int16>(in.data(), frames, out);
        case SampleFormat::int24:
            return unpack_as<SampleFormat::int24>(in.data(), frames, out);
        case SampleFormat::float32:
            return unpack_as<SampleFormat::float32>(in.data(), frames, out);
    }
}

void pack_float32(const Block& in, std::size_t frames, std::span<std::byte> out) noexcept {
    interleave(in, 0, frames, out.data());
}

void pack_int24(const Block& in, std::size_t frames, std::span<std::byte> out) noexcept {
    constexpr std::size_t run = 128;  // frames: few enough to stay in the first cache
    alignas(64) std::array<float, run * speaker_count> floats{};
    alignas(64) std::array<std::int32_t, floats.size()> integers{};
    for (std::size_t done = 0; done < frames; done += run) {
        const std::size_t count = std::min(run, frames - done);
        interleave(in, done, count, std::as_writable_bytes(std::span(floats)).data());
        quantise(std::span(floats).first(count * in.channels()), integers);
        drop_top_bytes(integers.data(), count * in.channels(), &out[done * in.channels() * 3]);
    }
}

void quantise(std::span<const float> in, std::span<std::int32_t> out) noexcept {
    vectorised(pcm_simd, [&] {
        const float* from = in.data();
        std::int32_t* to = out.data();
        const std::size_t count = in.size();
#pragma omp simd
        for (std::size_t n = 0; n < count; ++n) {
            const float scaled = from[n] * int24_scale;
            const float floored = scaled > -int24_scale ? scaled : -int24_scale;
            const float clipped = floored < int24_scale - 1 ? floored : int24_scale - 1;
            to[n] = static_cast<std::int32_t>(clipped + std::copysign(just_under_half, clipped));
        }
    });
}

}  // namespace upmix::media
