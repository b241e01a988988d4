#include "calibration/arrival.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

#include "dsp/core/units.hpp"

namespace upmix::calibration {
namespace {

// Between these, speakers of any size are about equally late.
constexpr double timed_from_hz = 600;
constexpr double timed_to_hz = 5'000;
/// Of the highest peak. Less finds a direct sound that is shaded, and may take a ripple for it.
constexpr float direct_share = 0.35F;
/// A tweeter may be wired in reverse by design, so the polarity is read below it.
constexpr Band polarity_band{300, 1'000};
constexpr double polarity_reach_s = 0.003;

constexpr double lowest_measured_hz = 20;
constexpr double clear_of_noise_db = 15;
/// Further under its pass band, a subwoofer's harmonics and its port's noise take over.
constexpr double deepest_followed_db = 45;

float timing_weight(double hz) noexcept {
    const double above = std::pow(hz / timed_from_hz, 2);
    return static_cast<float>(above / (1 + above) * std::exp(-std::pow(hz / timed_to_hz, 2)));
}

/// The place of the peak at `n`, between the frames.
double refined_peak(const std::vector<float>& values, std::size_t n) noexcept {
    const double before = values[(n + values.size() - 1) % values.size()];
    const double after = values[(n + 1) % values.size()];
    const double bend = before - 2.0 * values[n] + after;
    return static_cast<double>(n) + (bend != 0 ? (before - after) / (2 * bend) : 0);
}

std::vector<float> envelope_of(const RoomResponse& response) {
    FrequencyResponse bins = response.bins();
    for (std::size_t k = 0; k < bins.size(); ++k) {
        bins[k] *= timing_weight(response.hz_of(k));
    }
    std::vector<float> envelope = impulse_response(bins);
    for (std::complex<float>& bin : bins) {
        bin = {bin.imag(), -bin.real()};
    }
    std::ranges::transform(envelope, impulse_response(bins), envelope.begin(),
                           [](float real, float imaginary) { return std::hypot(real, imaginary); });
    return envelope;
}

bool pulls_first(const RoomResponse& response, double time_s) {
    const auto band_limited_pulse = [](double t) {
        const auto up_to = [t](double hz) {
            return t == 0 ? hz
                          : std::sin(2 * std::numbers::pi * hz * t) / (2 * std::numbers::pi * t);
        };
        return up_to(polarity_band.high_hz) - up_to(polarity_band.low_hz);
    };
    double match = 0;
    for (std::size_t n = 0; n < response.taps().size(); ++n) {
        const double t = static_cast<double>(n) / response.rate() - time_s;
        if (std::abs(t) < polarity_reach_s) {
            match += response.taps()[n] * band_limited_pulse(t) *
                     (1 + std::cos(std::numbers::pi * t / polarity_reach_s));
        }
    }
    return match < 0;
}

/// The gains as measured up to `top_hz`, and beyond both ends those of `band`.
std::vector<float> extended_gains(const RoomResponse& response, const PassBand& band,
                                  double top_hz) {
    std::vector<float> gains(response.bins().size());
    for (std::size_t k = 0; k < gains.size(); ++k) {
        const double hz = response.hz_of(std::max<std::size_t>(k, 1));
        const double gain = hz >= lowest_measured_hz && hz <= top_hz
                                ? std::abs(response.bins()[k])
                                : std::pow(10, (band.level_db + band.shape_db(hz)) / 20);
        gains[k] = static_cast<float>(std::max(gain, 1e-25));
    }
    return gains;
}

}  // namespace

Arrival broadband_arrival(const RoomResponse& response) {
    const std::vector<float> envelope = envelope_of(response);
    const float threshold = direct_share * std::ranges::max(envelope);
    auto peak = std::ranges::find_if(envelope, [&](float value) { return value >= threshold; });
    while (peak + 1 != envelope.end() && peak[1] > *peak) {
        ++peak;
    }
    const double time_s = refined_peak(envelope, peak - envelope.begin()) / response.rate();
    return {time_s, pulls_first(response, time_s)};
}

Arrival bass_arrival(const RoomResponse& response, const RoomResponse& noise,
                     const PassBand& band) {
    constexpr double step_octaves = 1.0 / 3;
    const auto is_clear = [&](double hz) {
        return response.level_db(hz, step_octaves) >
               std::max(noise.level_db(hz, step_octaves) + clear_of_noise_db,
                        response.level_db(bass_band) - deepest_followed_db);
    };
    double top_hz = bass_band.high_hz;
    while (top_hz < middle_band.high_hz && is_clear(top_hz * std::exp2(step_octaves))) {
        top_hz *= std::exp2(step_octaves);
    }

    FrequencyResponse excess = minimum_phase(extended_gains(response, band, top_hz));
    for (std::size_t k = 0; k < excess.size(); ++k) {
        const double way = (response.hz_of(k) - lowest_measured_hz) / (top_hz - lowest_measured_hz);
        const auto weight = static_cast<float>(std::sin(std::numbers::pi * way));
        excess[k] = way > 0 && way < 1 ? weight * response.bins()[k] / excess[k] : 0;
    }
    const std::vector<float> pulse = impulse_response(excess);
    const auto peak = std::ranges::max_element(std::span(pulse).first(response.taps().size()), {},
                                               [](float value) { return std::abs(value); });
    return {static_cast<double>(&*peak - pulse.data()) / response.rate(), *peak < 0};
}

double lag_s(const RoomResponse& first, const RoomResponse& second) {
    FrequencyResponse cross = second.bins();
    for (std::size_t k = 0; k < cross.size(); ++k) {
        cross[k] *= std::conj(first.bins()[k]) * timing_weight(first.hz_of(k));
    }
    const std::vector<float> likeness = impulse_response(cross);
    const double peak =
        refined_peak(likeness, std::ranges::max_element(likeness) - likeness.begin());
    return std::remainder(peak, static_cast<double>(likeness.size())) / first.rate();
}

}  // namespace upmix::calibration
