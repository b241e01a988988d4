#include "cli/audio/pcm.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <type_traits>
#include <utility>

#include "cli/audio/channel_mask.hpp"
#include "dsp/core/simd.hpp"

namespace upmix::cli {
namespace {

constexpr float int24_scale = 0x1p23F;

const Simd pcm_simd = best_simd();

// Calls `kernel` with `channels` as a constant, so that its loop over them unrolls.
template <std::size_t Channels = 1, typename Kernel>
void with_channels(std::size_t channels, const Kernel& kernel) noexcept {
    if (channels == Channels) {
        kernel(std::integral_constant<std::size_t, Channels>{});
    } else if constexpr (Channels < max_file_channels) {
        with_channels<Channels + 1>(channels, kernel);
    }
}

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

// Stores four bytes of each sample, `Width` apart. Channel c starts at `in + c * stride`.
template <std::size_t Width, typename Sample>
void interleave(const Sample* in, std::size_t stride, std::size_t channels, std::size_t frames,
                std::byte* out) noexcept {
    with_channels(channels, [=](auto count) {
        std::byte* to = out;
        for (std::size_t n = 0; n < frames; ++n) {
            for (std::size_t channel = 0; channel < count; ++channel, to += Width) {
                std::memcpy(to, in + channel * stride + n, sizeof(Sample));
            }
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
    interleave<4>(in[0].data(), in.frames(), in.channels(), frames, out.data());
}

void pack_int24(const Block& in, std::size_t frames, std::span<std::byte> out) noexcept {
    constexpr std::size_t run = 272;  // stays in the first cache, each channel in other sets
    alignas(64) std::array<std::int32_t, run * max_file_channels> integers;
    for (std::size_t done = 0; done < frames; done += run) {
        const std::size_t count = std::min(run, frames - done);
        for (std::size_t channel = 0; channel < in.channels(); ++channel) {
            quantise(in[channel].subspan(done, count), std::span(integers).subspan(channel * run));
        }
        interleave<3>(integers.data(), run, in.channels(), count, &out[done * in.channels() * 3]);
    }
}

void quantise(std::span<const float> in, std::span<std::int32_t> out) noexcept {
    vectorised(pcm_simd, [from = in.data(), to = out.data(), count = in.size()] {
#pragma omp simd
        for (std::size_t n = 0; n < count; ++n) {
            const float scaled = from[n] * int24_scale;
            const float floored = scaled > -int24_scale ? scaled : -int24_scale;
            const float clipped = floored < int24_scale - 1 ? floored : int24_scale - 1;
            to[n] = static_cast<std::int32_t>(std::rint(clipped));
        }
    });
}

}  // namespace upmix::cli
