#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <functional>
#include <numeric>
#include <vector>

#include "dsp/core/units.hpp"
#include "dsp/headphones/ear_filters.hpp"
#include "dsp/transform/filter_design.hpp"
#include "tests/hrtf/ears.hpp"
#include "tests/support/measures.hpp"

/// What a measured head hears of speakers, with no room.
namespace upmix::test {

/// What reaches both ears from a speaker in this direction, `late_ms` late.
[[nodiscard]] inline Audio heard_from(const HrirSet& head, const Signal& sound, float azimuth_deg,
                                      float late_ms = 0) {
    const Hrir& hrir = nearest_hrir(head.sphere, {azimuth_deg});
    const std::size_t size = std::bit_ceil(sound.size() + hrir.left.size());
    DesignFft fft(size);
    const FrequencyResponse source = fft.frequency_response(sound);
    const float turn_per_bin = -2 * pi * late_ms * default_rate / 1000 / static_cast<float>(size);
    Audio ears;
    for (const Signal* ear : {&hrir.left, &hrir.right}) {
        FrequencyResponse bins = fft.frequency_response(*ear);
        for (std::size_t k = 0; k < bins.size(); ++k) {
            bins[k] *= source[k] * std::polar(1.0F, turn_per_bin * static_cast<float>(k));
        }
        ears.push_back(fft.impulse_response(bins));
        ears.back().resize(sound.size());
    }
    return ears;
}

/// Two speakers in front of a head.
struct Seat {
    float span_deg;
    float distance_m;

    /// With the head `aside_m` to the left of the middle.
    [[nodiscard]] Audio hear(const HrirSet& head, const Audio& speakers, float aside_m = 0) const {
        const auto from = [&](const Signal& sound, float azimuth_deg) {
            const float way_m = std::abs(std::polar(distance_m, azimuth_deg * pi / 180) -
                                         std::complex(0.0F, aside_m));
            return scaled(heard_from(head, sound, azimuth_deg, way_m / sound_m_per_ms),
                          distance_m / way_m);
        };
        return mixed(from(speakers[0], span_deg / 2), from(speakers[1], -span_deg / 2));
    }
};

inline constexpr Seat laptop_seat{30, 0.6F};
inline constexpr Seat desk_seat{60, 1};

/// The left ear's level over the right's: the mean of the third octaves from 400 Hz to 5 kHz.
[[nodiscard]] inline double level_difference_db(const Audio& ears) {
    const auto mean = [](const Signal& ear) {
        const std::vector<double> bands = third_octaves_db(ear, 400, 5'000);
        return std::reduce(bands.begin(), bands.end()) / static_cast<double>(bands.size());
    };
    return mean(ears[0]) - mean(ears[1]);
}

/// By how much the left ear leads, from 300 Hz to 1.2 kHz.
[[nodiscard]] inline double time_difference_us(const Audio& ears) {
    const Audio band = band_passed(ears, 300, 1'200);
    const std::size_t reach = frames_in(0.001);
    const std::size_t length = band[0].size() - 2 * reach;
    std::vector<double> matches;
    for (std::size_t lag = 0; lag <= 2 * reach; ++lag) {
        matches.push_back(correlation(std::span(band[0]).subspan(reach, length),
                                      std::span(band[1]).subspan(lag, length)));
    }
    const auto best = std::ranges::max_element(matches) - matches.begin();
    return (static_cast<double>(best) - static_cast<double>(reach)) * 1e6 / default_rate;
}

/// Of the two ears from 250 Hz to 1 kHz. Less is more spacious.
[[nodiscard]] inline double interaural_correlation(const Audio& ears) {
    const Audio band = band_passed(ears, 250, 1'000);
    return peak_correlation(band[0], band[1], frames_in(0.001));
}

/// The largest change of a third octave from 200 Hz to 10 kHz, in the power of both channels.
[[nodiscard]] inline double colouring_db(const Audio& sound, const Audio& reference) {
    const auto bands_db = [](const Audio& pair) {
        std::vector<double> bands = third_octaves_db(pair[0], 200, 10'000);
        std::ranges::transform(bands, third_octaves_db(pair[1], 200, 10'000), bands.begin(),
                               [](double left_db, double right_db) {
                                   return ratio_db(
                                       std::pow(10, left_db / 10) + std::pow(10, right_db / 10), 1);
                               });
        return bands;
    };
    const std::vector<double> bands = bands_db(sound);
    return std::transform_reduce(
        bands.begin(), bands.end(), bands_db(reference).begin(), 0.0,
        [](double a, double b) { return std::max(a, b); },
        [](double a, double b) { return std::abs(a - b); });
}

}  // namespace upmix::test
