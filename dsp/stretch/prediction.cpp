#include "dsp/stretch/prediction.hpp"

#include <algorithm>
#include <array>

namespace upmix {
namespace {

constexpr std::size_t max_order = 6;

using Precise = std::complex<double>;
using Predictor = std::array<Precise, max_order + 1>;  // the error filter; its first tap is 1

// Each stage's reflection is under 1 in size, so the predictor is stable.
Predictor fit_predictor(std::span<const std::complex<float>> known, std::size_t order) noexcept {
    std::array<Precise, max_known_values> forward{};
    std::ranges::copy(known, forward.begin());
    std::array<Precise, max_known_values> backward = forward;
    Predictor taps{1};
    double floor = 1e-300;
    for (std::size_t stage = 1; stage <= order; ++stage) {
        Precise cross = 0;
        double power = 0;
        for (std::size_t n = stage; n < known.size(); ++n) {
            cross += forward[n] * std::conj(backward[n - 1]);
            power += std::norm(forward[n]) + std::norm(backward[n - 1]);
        }
        floor = std::max(floor, 1e-7 * power);  // later stages must not fit rounding errors
        const Precise reflection = -2.0 * cross / (power + floor);
        for (std::size_t n = known.size() - 1; n >= stage; --n) {
            backward[n] = backward[n - 1] + std::conj(reflection) * forward[n];
            forward[n] += reflection * backward[n - 1];
        }
        const Predictor last = taps;
        for (std::size_t tap = 1; tap <= stage; ++tap) {
            taps[tap] += reflection * std::conj(last[stage - tap]);
        }
    }
    return taps;
}

}  // namespace

void continue_series(std::span<const std::complex<float>> known,
                     std::span<std::complex<float>> rest) noexcept {
    known = known.last(std::min(known.size(), max_known_values));
    const std::size_t order = std::min(max_order, (known.size() + 1) / 3);
    const Predictor taps = fit_predictor(known, order);
    std::array<Precise, max_order> past{};  // newest first
    std::copy_n(known.rbegin(), order, past.begin());
    for (std::complex<float>& value : rest) {
        Precise next = 0;
        for (std::size_t tap = 1; tap <= order; ++tap) {
            next -= taps[tap] * past[tap - 1];
        }
        std::shift_right(past.begin(), past.end(), 1);
        past.front() = next;
        value = next;
    }
}

}  // namespace upmix
