#include "dsp/headphones/late_response.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <complex>
#include <random>

#include "dsp/core/units.hpp"
#include "dsp/transform/filter_design.hpp"
#include "dsp/transform/spectrum.hpp"
#include "dsp/transform/split_fft.hpp"

namespace upmix {
namespace {

// The longest time between the ears, in the bass.
constexpr float widest_delay_ms = 0.85F;
// From here up the head's shadow parts the ears further than their distance does.
constexpr float shadow_from_hz = 600;

// The tail is cut once it has fallen this far. Its cost grows in proportion.
constexpr float kept_decay_db = 48;
// It swells over this time, as the reflections grow dense.
constexpr float swell_ms = 6;
// Each of these bands decays at its own rate, and they overlap.
constexpr float lowest_decay_band_hz = 1'000;
constexpr int decay_octaves = 4;
constexpr float treble_reverb_hz = 8'000;
// So short a noise is coloured and coherent by chance. That is taken out, over bands this wide.
constexpr float evened_octaves = 0.5F;
constexpr float least_evened_hz = 150;

/// Losses in the air and in the furnishings grow about in proportion to the frequency.
float reverb_time_s(const RoomDesign& room, float hz) noexcept {
    const float treble =
        std::max(0.0F, hz - lowest_decay_band_hz) / (treble_reverb_hz - lowest_decay_band_hz);
    return 1 / std::lerp(1 / room.reverb_time_s, 1 / room.treble_reverb_time_s, treble);
}

/// Two unrelated noises that decay as the room does, in the real and the imaginary part.
Spectrum decaying_noises(const RoomDesign& room, const Timing& timing, std::size_t length,
                         std::size_t size) {
    std::mt19937 random(1);
    Spectrum noise(size);
    std::vector<float> octave(size);
    for (std::size_t k = 0; k < size; ++k) {
        const auto bits = random();
        noise.re[k] = (bits & 1U) != 0 ? 1 : -1;
        noise.im[k] = (bits & 2U) != 0 ? 1 : -1;
        const float hz =
            static_cast<float>(std::min(k, size - k)) * timing.rate() / static_cast<float>(size);
        octave[k] =
            std::min<float>(std::log2(std::max(1.0F, hz / lowest_decay_band_hz)), decay_octaves);
    }
    SplitFft fft(size, best_simd());
    Spectrum sum(size);
    Spectrum band(size);
    for (int n = 0; n <= decay_octaves; ++n) {
        const auto centre = static_cast<float>(n);
        band = noise;
        for (std::size_t k = 0; k < size; ++k) {
            band.scale(k, std::max(0.0F, 1 - std::abs(octave[k] - centre)));
        }
        fft.inverse(band.split(), band.split());
        const float frames_to_60_db =
            timing.rate() * reverb_time_s(room, lowest_decay_band_hz * std::exp2(centre));
        const double step = std::pow(1e-3, 1.0 / frames_to_60_db);
        double decay = 1;
        for (std::size_t frame = 0; frame < length; ++frame, decay *= step) {
            sum.re[frame] += static_cast<float>(decay) * band.re[frame];
            sum.im[frame] += static_cast<float>(decay) * band.im[frame];
        }
    }
    return sum;
}

void swell(std::span<float> taps, std::size_t frames) noexcept {
    for (std::size_t n = 0; n < frames; ++n) {
        taps[n] *= std::sin(pi / 2 * static_cast<float>(n) / static_cast<float>(frames));
    }
}

/// Makes the ears' spectra, in place, from those of two noises: the first becomes what the ears
/// share, and what is new in the second becomes their difference.
void shape_for_ears(FrequencyResponse& first, FrequencyResponse& second, const RoomDesign& room,
                    float bin_hz) {
    struct Sums {
        double first = 0;
        double second = 0;
        std::complex<double> cross;
    };
    std::vector<Sums> below(first.size() + 1);
    for (std::size_t k = 0; k < first.size(); ++k) {
        below[k + 1] = {below[k].first + std::norm(first[k]),
                        below[k].second + std::norm(second[k]),
                        below[k].cross + std::complex<double>(second[k] * std::conj(first[k]))};
    }
    const float relative_reach = std::exp2(evened_octaves / 2) - 1;
    const float power = db_to_gain(2 * room.tail_db);
    for (std::size_t k = 0; k < first.size(); ++k) {
        const float hz = static_cast<float>(k) * bin_hz;
        const auto reach =
            static_cast<std::size_t>(std::max(least_evened_hz / 2, hz * relative_reach) / bin_hz);
        const std::size_t from = k - std::min(k, reach);
        const std::size_t to = std::min(k + reach + 1, first.size());
        const double first_power = below[to].first - below[from].first;
        const std::complex<double> leak = (below[to].cross - below[from].cross) / first_power;
        const double new_power =
            below[to].second - below[from].second - std::norm(leak) * first_power;

        // A tail that ends sooner holds less.
        const double wanted = static_cast<double>(to - from) * power * reverb_time_s(room, hz) /
                              room.reverb_time_s / 4;
        const double coherence = diffuse_coherence(hz);
        const std::complex<float> shared =
            first[k] * static_cast<float>(std::sqrt(wanted * (1 + coherence) / first_power));
        const std::complex<float> difference =
            (second[k] - std::complex<float>(leak) * first[k]) *
            static_cast<float>(std::sqrt(wanted * (1 - coherence) / new_power));
        first[k] = shared + difference;
        second[k] = shared - difference;
    }
}

}  // namespace

// Over a sphere of directions, all interaural delays up to the widest are equally likely.
float diffuse_coherence(float hz) noexcept {
    const float phase = 2 * pi * hz * widest_delay_ms / 1000;
    const float shadow = hz / shadow_from_hz;
    return (phase > 0 ? std::sin(phase) / phase : 1) / std::hypot(1.0F, shadow * shadow);
}

StereoResponse design_late_response(const RoomDesign& room, const Timing& timing) {
    const std::size_t length = timing.frames(1000 * room.reverb_time_s * kept_decay_db / 60);
    const std::size_t size = std::bit_ceil(length + length / 8);
    const std::size_t swell_frames = timing.frames(swell_ms);

    DesignFft fft(size);
    Spectrum noises = decaying_noises(room, timing, length, size);
    swell(noises.re, swell_frames);
    swell(noises.im, swell_frames);
    FrequencyResponse left = fft.frequency_response(noises.re);
    FrequencyResponse right = fft.frequency_response(noises.im);
    shape_for_ears(left, right, room, timing.rate() / static_cast<float>(size));

    const auto finished = [&](const FrequencyResponse& bins) {
        std::vector<float> taps = fft.impulse_response(bins);
        wall_filter(room, timing, best_simd()).process(taps, taps);
        truncate_with_fade(taps, length, length / 8);
        return taps;
    };
    return {finished(left), finished(right)};
}

}  // namespace upmix
