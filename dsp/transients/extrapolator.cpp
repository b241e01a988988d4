#include "dsp/transients/extrapolator.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/core/fast_math.hpp"

namespace upmix {
namespace {

/// How far over its mean power noise may swing and still count as steady. More keeps the
/// background out of the attack; less keeps the attack out of the background.
constexpr float noise_margin = 1.0F;

}  // namespace

Extrapolator::Extrapolator(std::size_t bins, Simd simd)
    : simd_(simd), expected_(bins), turn_(bins), power_(bins), certainty_(bins) {}

void Extrapolator::forget() noexcept {
    frames_ = 0;
    expected_.clear();
    turn_.clear();
    clear(power_);
    std::ranges::fill(certainty_, 1.0F);
}

void Extrapolator::learn(const SpectrumPair& frame) noexcept {
    vectorised(simd_, [&] {
        const std::size_t bins = power_.size();
        const float is_first = frames_ == 0 ? 1 : 0;
        for (const auto side : {&SpectrumPair::left, &SpectrumPair::right}) {
            const Spectrum& now = frame.*side;
            Spectrum& last = expected_.*side;
#pragma omp simd
            for (std::size_t k = 0; k < bins; ++k) {
                turn_.re[k] += now.re[k] * last.re[k] + now.im[k] * last.im[k];
                turn_.im[k] += now.im[k] * last.re[k] - now.re[k] * last.im[k];
                // Burg's mean of both frames of each pair keeps the turn inside the unit circle.
                power_[k] += (1 - is_first) * 0.5F * (now.power(k) + last.power(k));
                last.re[k] = now.re[k];
                last.im[k] = now.im[k];
            }
        }
    });
    ++frames_;
}

void Extrapolator::keep_unexpected(SpectrumPair& frame, float weight) noexcept {
    vectorised(simd_, [&] {
        const std::size_t bins = power_.size();
        const float allowance = noise_margin / (frames_ - 1);
#pragma omp simd
        for (std::size_t k = 0; k < bins; ++k) {
            const float turn_re = turn_.re[k] / (power_[k] + least_power);
            const float turn_im = turn_.im[k] / (power_[k] + least_power);
            certainty_[k] *= squared(turn_re) + squared(turn_im);
            const auto subtract_continuation = [&](Spectrum& expected, Spectrum& seen) {
                const float re = expected.re[k] * turn_re - expected.im[k] * turn_im;
                const float im = expected.re[k] * turn_im + expected.im[k] * turn_re;
                seen.re[k] -= expected.re[k] = re;
                seen.im[k] -= expected.im[k] = im;
                return seen.power(k);
            };
            const float surprise = subtract_continuation(expected_.left, frame.left) +
                                   subtract_continuation(expected_.right, frame.right);
            const float noise = allowance * power_[k] * greater(1 - certainty_[k], 0);
            const float gain = weight * greater(1 - noise / (surprise + least_power), 0);
            frame.left.scale(k, gain);
            frame.right.scale(k, gain);
        }
    });
}

}  // namespace upmix
