#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "dsp/voice/dense_layer.hpp"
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

/// Judges the bands of a frame, by their features in that frame and in `Frames` - 1 more.
template <std::size_t Frames>
struct Head {
    DenseLayer<state_size, context_size * band_count> decoder;
    std::array<float, band_units * Frames * feature::count> features;
    std::array<float, band_units> bias;
    std::array<float, band_units * context_size> context;
    std::array<float, 2 * band_units> output;

    static constexpr std::size_t file_words =
        decltype(decoder)::file_words +
        band_units * (Frames * feature::count + 1 + context_size + 2);
};

/// In the file, a dense layer is its weights, output by output, then its scales and its bias.
struct Weights {
    /// Unpacked on the first call, and shared by every network.
    [[nodiscard]] static const Weights& built_in() noexcept;

    DenseLayer<encoder_inputs, state_size> encoder;
    DenseLayer<state_size, state_size> before_memory;
    /// The GRU's reset gates, update gates and candidates.
    DenseLayer<state_size, 3 * state_size> gates_of_input;
    DenseLayer<state_size, 3 * state_size> gates_of_state;
    DenseLayer<state_size, state_size> after_memory;
    Head<1> causal;
    Head<2> look_ahead;
    std::array<float, state_size> activity;
    std::array<float, 1> activity_bias;

    static constexpr std::size_t file_words =
        decltype(encoder)::file_words + 2 * decltype(before_memory)::file_words +
        2 * decltype(gates_of_input)::file_words + decltype(causal)::file_words +
        decltype(look_ahead)::file_words + state_size + 1;

private:
    explicit Weights(std::span<const std::uint32_t> file) noexcept;
};

/// weights.bin, which the build embeds.
[[nodiscard]] std::span<const std::uint32_t> weights_file() noexcept;

}  // namespace upmix::voice
