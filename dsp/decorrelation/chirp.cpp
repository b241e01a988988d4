#include "dsp/decorrelation/chirp.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <complex>
#include <numbers>
#include <numeric>
#include <random>
#include <span>

#include "dsp/core/units.hpp"
#include "dsp/transform/filter_design.hpp"

namespace upmix {
namespace {

struct ChirpVoice {
    float sweep_ms;
    // The signs of two voices agree over half of any wide range, so the voices are uncorrelated.
    float first_flip_hz;
    float flip_octaves;
};

constexpr std::array<ChirpVoice, chirp_voice_count> chirp_voices{{
    {21, 140, 2.0F / 3},
    {37, 176, 2.0F / 3},
    {13, 111, 4.0F / 3},
    {29, 176, 4.0F / 3},
    {17, 70, 1.0F / 3},
    {33, 70, 1.0F / 3},
    {25, 70, 2.0F / 3},
    {41, 70, 7.0F / 6},
}};

constexpr float chirp_from_hz = 2'500;
// The sweep spends equal times in octaves above this, and in equal spans of hertz below.
constexpr double sweep_corner_hz = 2'500;
// Enough to turn the whistle at a click into noise. More smears each frequency over the sweep.
constexpr float phase_noise_radians = 0.12F * pi;

// A flip takes this share of its frequency, and at least so many hertz. Narrower rings for longer.
constexpr float flip_width = 0.1F;
constexpr float least_flip_hz = 50;
// What is kept of the response after the lead-in: the longest sweep, and the narrowest flip's ring.
constexpr float chirp_response_ms = 52;
constexpr float chirp_fade_ms = 8;
// Cutting the response ripples its gain, and flattening the gain lengthens it, by less each time.
constexpr int flattening_passes = 6;

/// Equations 19 and 21.
std::vector<float> noisy_sweep(const Timing& timing, float sweep_ms, unsigned seed) {
    std::mt19937 generator(seed);
    std::normal_distribution<float> noise(0, phase_noise_radians);
    std::vector<float> sweep(timing.frames(sweep_ms));
    const double corner = 2 * std::numbers::pi * sweep_corner_hz / timing.rate();
    const double decay = std::log1p(std::numbers::pi / corner) / static_cast<double>(sweep.size());
    double phase = 0;
    for (std::size_t n = 0; n < sweep.size(); ++n) {
        const double omega = corner * std::expm1(decay * static_cast<double>(sweep.size() - n));
        const double slope = decay * (omega + corner);
        sweep[n] = static_cast<float>(std::sqrt(slope) * std::cos(phase + noise(generator)));
        phase += omega;
    }
    return sweep;
}

/// From 0 to 1 as `hz` passes the flip at `flip_hz`.
float flip_progress(float hz, float flip_hz) noexcept {
    const float width = std::max(least_flip_hz, flip_width * flip_hz);
    return (1 + std::sin(pi * std::clamp((hz - flip_hz) / width, -0.5F, 0.5F))) / 2;
}

/// Each flip rotates the phase back by π, as a causal filter would. The one at 0 Hz joins
/// the negative frequencies.
float quadrature_phase(const ChirpVoice& voice, float hz) noexcept {
    float half_cycles = flip_progress(hz, 0) - 0.5F;
    const float flips = std::log2(chirp_from_hz / voice.first_flip_hz) / voice.flip_octaves;
    for (int flip = 0; flip <= static_cast<int>(flips); ++flip) {
        const float octaves = static_cast<float>(flip) * voice.flip_octaves;
        half_cycles += flip_progress(hz, voice.first_flip_hz * std::exp2(octaves));
    }
    return -pi * half_cycles;
}

std::vector<float> flattened(std::span<const float> taps, std::size_t size) {
    FrequencyResponse bins = frequency_response(taps, size);
    for (std::complex<float>& bin : bins) {
        bin /= std::abs(bin);
    }
    return impulse_response(bins);
}

}  // namespace

std::vector<float> chirp_response(const Timing& timing, std::size_t voice, std::size_t lead_in) {
    const ChirpVoice& design = chirp_voices.at(voice);
    const std::size_t length = lead_in + timing.frames(chirp_response_ms);
    const std::size_t size = std::bit_ceil(2 * length);
    const float bin_hz = timing.rate() / static_cast<float>(size);
    const auto border = static_cast<std::size_t>(chirp_from_hz / bin_hz);

    // Only the sweep's phase is kept, as the noise would ripple its gain. It is rotated to meet the
    // low band's phase at the border.
    FrequencyResponse bins = frequency_response(
        noisy_sweep(timing, design.sweep_ms, static_cast<unsigned>(voice) + 1), size);
    const float rotation = quadrature_phase(design, chirp_from_hz) - std::arg(bins[border]);
    for (std::size_t k = 0; k < bins.size(); ++k) {
        const float hz = static_cast<float>(k) * bin_hz;
        bins[k] = std::polar(
            1.0F, k < border ? quadrature_phase(design, hz) : std::arg(bins[k]) + rotation);
    }
    std::vector<float> taps = impulse_response(bins);
    std::rotate(taps.begin(), taps.end() - static_cast<std::ptrdiff_t>(lead_in), taps.end());
    for (int pass = 0; pass < flattening_passes; ++pass) {
        taps.resize(length);
        taps = flattened(taps, size);
    }
    truncate_with_fade(taps, length, timing.frames(chirp_fade_ms));

    // Equation 20.
    const double norm = std::sqrt(std::inner_product(taps.begin(), taps.end(), taps.begin(), 0.0));
    for (float& tap : taps) {
        tap /= static_cast<float>(norm);
    }
    return taps;
}

}  // namespace upmix
