#include "dsp/transform/fractional_delay.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "dsp/transform/least_squares.hpp"

namespace upmix {
namespace {

constexpr std::size_t least_delay_taps = 16;
constexpr std::size_t most_delay_taps = 32;
/// The share of the spectrum that is fitted. No real filter can delay Nyquist by a fraction.
constexpr double fitted_band = 0.87;
constexpr int fitted_frequencies = 128;
/// A delay this near a whole number of frames counts as whole.
constexpr double whole_tolerance = 0.01;

/// The filter's own whole delay lies just before its middle, where the fit is best.
std::size_t delay_within(std::size_t taps) noexcept {
    return taps / 2 - 1;
}

std::vector<float> fractional_taps(double frames) {
    const auto whole = static_cast<std::size_t>(frames);
    const std::size_t count = std::min(most_delay_taps, 2 * (whole + 1));
    if (count < least_delay_taps || std::abs(frames - std::round(frames)) < whole_tolerance) {
        return {};
    }
    const double delay = static_cast<double>(delay_within(count)) + frames - std::floor(frames);
    LeastSquares fit(count);
    std::vector<double> cosines(count);
    std::vector<double> sines(count);
    for (int step = 0; step <= fitted_frequencies; ++step) {
        const double frequency = std::numbers::pi * fitted_band * step / fitted_frequencies;
        for (std::size_t tap = 0; tap < count; ++tap) {
            cosines[tap] = std::cos(frequency * (static_cast<double>(tap) - delay));
            sines[tap] = std::sin(frequency * (static_cast<double>(tap) - delay));
        }
        // The response, relative to the ideal delay's, is 1 + 0i.
        fit.add_equation(cosines, 1);
        fit.add_equation(sines, 0);
    }
    return fit.solve();
}

}  // namespace

FractionalDelay::FractionalDelay(double frames, std::size_t hop, Simd simd)
    : simd_(simd),
      taps_(fractional_taps(frames)),
      whole_(taps_.empty() ? static_cast<std::size_t>(std::lround(frames))
                           : static_cast<std::size_t>(frames) - delay_within(taps_.size())),
      history_(taps_.empty() ? 0 : taps_.size() - 1 + hop) {}

void FractionalDelay::process(std::span<float> samples) noexcept {
    whole_.process(samples);
    if (taps_.empty()) {
        return;
    }
    slide(history_, samples);
    clear(samples);
    vectorised(simd_, [&] {
        for (std::size_t tap = 0; tap < taps_.size(); ++tap) {
            add_scaled(samples, std::span(history_).subspan(taps_.size() - 1 - tap), taps_[tap]);
        }
    });
}

void FractionalDelay::reset() noexcept {
    whole_.reset();
    clear(history_);
}

}  // namespace upmix
