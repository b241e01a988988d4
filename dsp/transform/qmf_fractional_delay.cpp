#include "dsp/transform/qmf_fractional_delay.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <numeric>
#include <span>

#include "dsp/core/units.hpp"
#include "dsp/transform/least_squares.hpp"

namespace upmix {
namespace {

constexpr std::size_t delay_taps = QmfFractionalDelay::tap_count;

double prototype_correlation(std::span<const float> prototype, std::ptrdiff_t lag) {
    const auto shift = static_cast<std::size_t>(std::abs(lag));
    if (shift >= prototype.size()) {
        return 0;
    }
    const std::span<const float> later = prototype.subspan(shift);
    return std::inner_product(later.begin(), later.end(), prototype.begin(), 0.0);
}

// The filtered bank answers an impulse only at the wanted delay and at even numbers of slots from
// it. Equation 14 asks for 1 at the first and 0 at each of those echoes.
std::array<float, delay_taps> least_squares_taps(std::size_t bands, std::size_t fraction) {
    const Samples prototype = qmf_prototype(bands);
    constexpr auto reach = static_cast<std::ptrdiff_t>(qmf_prototype_slots + delay_taps);
    LeastSquares fit(delay_taps);
    for (std::ptrdiff_t echo = -reach; echo <= reach; echo += 2) {
        std::array<double, delay_taps> equation{};
        for (std::size_t tap = 0; tap < delay_taps; ++tap) {
            const std::ptrdiff_t slots = echo + 1 - static_cast<std::ptrdiff_t>(tap);
            equation[tap] =
                prototype_correlation(prototype, slots * static_cast<std::ptrdiff_t>(bands) +
                                                     static_cast<std::ptrdiff_t>(fraction));
        }
        fit.add_equation(equation, echo == 0 ? 1 : 0);
    }
    std::array<float, delay_taps> taps{};
    std::ranges::copy(fit.solve(), taps.begin());
    return taps;
}

}  // namespace

QmfFractionalDelay::QmfFractionalDelay(std::size_t bands, std::size_t fraction, Simd simd)
    : simd_(simd),
      taps_(least_squares_taps(bands, fraction)),
      phase_(1, bands),
      past_(tap_count - 1, bands) {
    const float slots = static_cast<float>(fraction) / static_cast<float>(bands);
    for (std::size_t lane = 0; lane < bands; ++lane) {
        const float angle = -pi * qmf_lane_centre(lane, bands) * slots;
        phase_.re[0][lane] = std::cos(angle);
        phase_.im[0][lane] = std::sin(angle);
    }
}

void QmfFractionalDelay::process(Subbands& signal) noexcept {
    vectorised(simd_, [&] {
        const std::size_t bands = signal.bands();
        const std::array<float, tap_count> taps = taps_;
        const float* cosine = phase_.re[0].data();
        const float* sine = phase_.im[0].data();
        for (std::size_t slot = 0; slot < signal.slots(); ++slot) {
            const std::size_t two_ago = (oldest_ + 1) % (tap_count - 1);
            const std::size_t one_ago = (oldest_ + 2) % (tap_count - 1);
            float* re0 = signal.re[slot].data();
            float* im0 = signal.im[slot].data();
            const float* re1 = past_.re[one_ago].data();
            const float* im1 = past_.im[one_ago].data();
            const float* re2 = past_.re[two_ago].data();
            const float* im2 = past_.im[two_ago].data();
            float* re3 = past_.re[oldest_].data();
            float* im3 = past_.im[oldest_].data();
#pragma omp simd
            for (std::size_t k = 0; k < bands; ++k) {
                // The taps are multiplied by -i, 1, i and -1.
                const float re =
                    taps[0] * im0[k] + taps[1] * re1[k] - taps[2] * im2[k] - taps[3] * re3[k];
                const float im =
                    taps[1] * im1[k] - taps[0] * re0[k] + taps[2] * re2[k] - taps[3] * im3[k];
                re3[k] = re0[k];
                im3[k] = im0[k];
                re0[k] = re * cosine[k] - im * sine[k];
                im0[k] = im * cosine[k] + re * sine[k];
            }
            oldest_ = two_ago;
        }
    });
}

}  // namespace upmix
