#include "dsp/dynamics/loudness_meter.hpp"

#include <cmath>
#include <complex>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/levels.hpp"
#include "dsp/core/units.hpp"

namespace upmix {
namespace {

// The standard gives the K filter at 48 kHz. These prototypes have its response at any rate: a
// shelf of 4 dB for the head, and a high-pass.
constexpr Biquad head_shelf{1682, Biquad::butterworth_q, 1.585, 1.780, 1};
constexpr Biquad rumble_filter{38.1, 0.5, 1.005, 0, 0};
/// Takes out the K filter's gain at 1 kHz.
constexpr float loudness_offset_db = -0.691F;

double power_gain(const Biquad& section, double hz) noexcept {
    const std::complex<double> s(0, hz / section.hz);
    return std::norm((section.high * s + section.band) * s + section.low) /
           std::norm((s + 1 / section.q) * s + 1.0);
}

}  // namespace

Samples k_weights(const Timing& timing) {
    Samples weights(timing.bins());
    for (std::size_t bin = 0; bin < weights.size(); ++bin) {
        const double hz = static_cast<double>(bin) * timing.bin_hz();
        weights[bin] =
            static_cast<float>(power_gain(head_shelf, hz) * power_gain(rumble_filter, hz));
    }
    return weights;
}

float channel_weight(const Placement& place) noexcept {
    if (place.speaker == Speaker::lfe) {
        return squared(db_to_gain(lfe_playback_db));
    }
    const float azimuth = std::abs(place.azimuth_deg);
    const bool beside = azimuth >= 60 && azimuth <= 120 && place.elevation_deg < 30;
    return beside ? 1.41F : 1;
}

float loudness_lufs(float power) noexcept {
    return loudness_offset_db + 10 * std::log10(power + least_power);
}

LoudnessMeter::LoudnessMeter(const Timing& timing, const Layout& layout, Simd simd)
    : simd_(simd), weighted_(timing.hop) {
    for (const Placement& place : layout.channels) {
        channels_.push_back({BiquadPair({head_shelf, rumble_filter}, timing.rate(), simd),
                             channel_weight(place) / static_cast<float>(timing.hop),
                             place.speaker == Speaker::lfe});
    }
}

LoudnessMeter::Powers LoudnessMeter::process(const Block& speakers) noexcept {
    Powers powers;
    for (std::size_t n = 0; n < channels_.size(); ++n) {
        Channel& channel = channels_[n];
        channel.k_filter.process(speakers[n], weighted_);
        (channel.lfe ? powers.lfe : powers.mains) +=
            channel.weight * dot_product(weighted_, weighted_, simd_);
    }
    return powers;
}

void LoudnessMeter::reset() noexcept {
    for (Channel& channel : channels_) {
        channel.k_filter.reset();
    }
}

}  // namespace upmix
