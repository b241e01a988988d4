#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

#include "dsp/voice/voice_features.hpp"

namespace upmix::voice {

// The sizes of training/network.py.
inline constexpr std::size_t spectral_features = 3;  ///< The encoder sees these of every band,
inline constexpr std::size_t phase_features = 3;     ///< and the next of the single bins.
inline constexpr std::size_t encoder_inputs =
    spectral_features * band_count + phase_features * single_bins;
inline constexpr std::size_t state_size = 128;
inline constexpr std::size_t context_size = 4;
inline constexpr std::size_t band_units = 16;

/// A dense layer. Its weights stay in bfloat16, the upper half of a float, because fetching them
/// from the cache costs more than widening them. A word holds those of two neighbouring inputs.
template <std::size_t Inputs, std::size_t Outputs>
struct Dense {
    static constexpr std::size_t block_outputs = 32;
    static constexpr std::size_t input_pairs = Inputs / 2;
    static constexpr std::size_t file_words = Outputs * (Inputs + 1) / 2;
    static_assert(Inputs % 2 == 0 && Outputs % block_outputs == 0);

    /// The words lie in the order in which `apply` reads them.
    [[nodiscard]] static constexpr std::size_t index(std::size_t output,
                                                     std::size_t pair) noexcept {
        return (output / block_outputs * input_pairs + pair) * block_outputs +
               output % block_outputs;
    }

    /// Meant to be inlined into a kernel of `with_vectors`.
    template <typename V>
    void apply(V v, const std::array<float, Inputs>& in,
               std::array<float, Outputs>& out) const noexcept {
        using Floats = typename V::Floats;
        using Words [[gnu::vector_size(sizeof(Floats))]] = std::uint32_t;
        // Twice this many sums are under way at once, which hides an addition's latency.
        constexpr std::size_t vectors = 4;
        for (std::size_t first = 0; first < Outputs; first += vectors * V::width) {
            Floats even[vectors]{};
            Floats odd[vectors]{};
            const std::uint32_t* next = &words[index(first, 0)];
            for (std::size_t pair = 0; pair < input_pairs; ++pair, next += block_outputs) {
#pragma GCC unroll 4
                for (std::size_t n = 0; n < vectors; ++n) {
                    Words both;
                    std::memcpy(&both, next + n * V::width, sizeof both);
                    even[n] += __builtin_bit_cast(Floats, both << 16) * in[2 * pair];
                    odd[n] += __builtin_bit_cast(Floats, both & 0xFFFF0000U) * in[2 * pair + 1];
                }
            }
#pragma GCC unroll 4
            for (std::size_t n = 0; n < vectors; ++n) {
                const std::size_t at = first + n * V::width;
                v.store(even[n] + odd[n] + v.load(&bias[at]), &out[at]);
            }
        }
    }

    alignas(64) std::array<std::uint32_t, Outputs * input_pairs> words;
    std::array<float, Outputs> bias;
};

/// In the order of the file, where each matrix runs output by output and precedes its bias.
struct Weights {
    /// Unpacked on the first call, and shared by every network.
    [[nodiscard]] static const Weights& built_in() noexcept;

    Dense<encoder_inputs, state_size> encoder;
    Dense<state_size, state_size> before_memory;
    /// The GRU's reset gates, update gates and candidates.
    Dense<state_size, 3 * state_size> gates_of_input;
    Dense<state_size, 3 * state_size> gates_of_state;
    Dense<state_size, state_size> after_memory;
    Dense<state_size, context_size * band_count> decoder;
    std::array<float, band_units * feature::count> band_features;
    std::array<float, band_units> band_bias;
    std::array<float, band_units * context_size> band_context;
    std::array<float, 2 * band_units> band_output;

    static constexpr std::size_t file_words =
        decltype(encoder)::file_words + 2 * decltype(before_memory)::file_words +
        2 * decltype(gates_of_input)::file_words + decltype(decoder)::file_words +
        band_units * (feature::count + 1 + context_size + 2) / 2;

private:
    explicit Weights(std::span<const std::uint32_t> file) noexcept;
};

/// weights.bf16, which the build embeds.
[[nodiscard]] std::span<const std::uint32_t> weights_file() noexcept;

}  // namespace upmix::voice
