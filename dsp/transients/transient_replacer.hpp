#pragma once

#include <cstddef>
#include <cstdint>
#include <random>
#include <span>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/transform/spectrum.hpp"

namespace upmix {

/// Decides what replaces a short spectrum that holds a transient (EP 2 392 004), live or in a file.
///
/// The replacement is the tonal part that was predicted, plus a background at the level that the
/// prediction leaves unexplained. That background is the frame's own residual turned down, or
/// weighted noise, or a mixture. One gain serves all channels, so each part keeps its direction.
class TransientReplacer {
public:
    /// How far the residual is turned down. The Wiener gain leaves the least of the transient
    /// behind, and a dip in the background. Subtracting magnitudes keeps the background's level.
    enum class Rule : std::uint8_t { wiener, magnitude_subtraction };

    struct Design {
        Rule rule;
        std::size_t bins;
        std::size_t overlap;  ///< How many frames hold each sample.
        float noise_share;    ///< Of the background's power: `transients.noise`.
        /// A bin is left alone up to the first of these multiples of its expected power, and is
        /// wholly replaced from the second.
        float kept_excess;
        float replaced_excess;
    };

    TransientReplacer(const Design& design, Simd simd);

    /// Turns `frame` into `weight` times the transient: what it holds beyond its replacement.
    /// Both spans have an entry for each pair of channels. `expected_power` is the steady sound's,
    /// summed over the channels.
    void keep_transient(std::span<SpectrumPair> frame, std::span<const SpectrumPair> tonal,
                        std::span<const float> expected_power, float weight) noexcept;
    /// Starts the noise afresh, so that the same input gives the same output.
    void reset() noexcept;

private:
    void draw_noise() noexcept;
    void find_gains(std::span<const float> expected_power, float weight) noexcept;

    Design design_;
    Simd simd_;
    std::minstd_rand random_;
    std::normal_distribution<float> normal_;
    Samples whole_;  // powers
    Samples predicted_;
    Samples residual_;
    Spectrum noise_;  // at a mean power of `noise_share`
    Spectrum gains_;
};

}  // namespace upmix
