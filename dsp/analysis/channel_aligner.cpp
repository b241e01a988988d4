#include "dsp/analysis/channel_aligner.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/units.hpp"

namespace upmix {
namespace {

/// Microphones up to 34 cm apart. A longer delay is an echo, and heard as width.
constexpr float longest_delay_ms = 1.0F;
/// Little that is recorded lies above this, and empty bins only dilute the evidence.
constexpr float highest_heeded_hz = 8000.0F;
constexpr float search_interval_ms = 50.0F;
constexpr float delay_memory_ms = 300.0F;
/// Until the memory is this full it searches at every hop, so that a first word is in time.
constexpr float early_evidence = 0.2F;
/// The share of bins that must agree on the delay. Chance reaches a quarter of this, and both
/// grow with the root of the evidence.
constexpr float least_agreement = 0.08F;
/// How far the peak must stand over its rivals to be taken up, and to be kept.
constexpr float entry_contrast = 1.5F;
constexpr float exit_contrast = 1.2F;
/// Smaller changes of the estimate, in frames, are noise.
constexpr float delay_tolerance = 0.02F;

}  // namespace

ChannelAligner::ChannelAligner(const Timing& timing, Simd simd)
    : simd_(simd),
      bins_(std::min(timing.bins() - 1,
                     static_cast<std::size_t>(highest_heeded_hz / timing.bin_hz()))),
      longest_lag_(static_cast<std::ptrdiff_t>(timing.frames(longest_delay_ms))),
      interval_(static_cast<int>(std::ceil(search_interval_ms / timing.hop_ms()))),
      retention_(retention(timing.hop_ms(), delay_memory_ms)),
      lags_(2 * timing.hop, Fft::Direction::inverse),
      turns_(timing.bins()) {}

void ChannelAligner::observe(const SpectrumPair& in) noexcept {
    integrate(in);
    const std::size_t probe = bins_ / 8;  // only digital silence leaves a bin empty
    const bool heard = in.left.power(probe) > 0 || in.right.power(probe) > 0;
    evidence_ = retention_ * evidence_ + (heard ? 1 - retention_ : 0);
    const bool just_begun = heard && evidence_ < early_evidence;
    if (countdown_-- > 0 && !just_begun) {
        return;
    }
    countdown_ = interval_ - 1;
    const float found = find_delay();
    if (found == 0) {
        delay_ = 0;
    } else if (std::abs(found - delay_) > delay_tolerance) {
        delay_ = found;
        tabulate();
    }
}

void ChannelAligner::reset() noexcept {
    std::ranges::fill(lags_.input(), 0.0F);
    evidence_ = 0;
    countdown_ = 0;
    delay_ = 0;
}

// The generalised cross-correlation with phase transform: every bin has one vote.
void ChannelAligner::integrate(const SpectrumPair& in) noexcept {
    vectorised(simd_, [&] {
        const std::size_t bins = bins_;
        const float keep = retention_;
        const float vote = (1 - keep) / static_cast<float>(bins);
        float* phases = interleaved(lags_.input());
#pragma omp simd
        for (std::size_t k = 1; k < bins; ++k) {
            // A bin that one side holds 40 dB under the other has no phase to speak of.
            const float scale = 1 / (in.left.power(k) + in.right.power(k) + least_power);
            const float re =
                (in.right.re[k] * in.left.re[k] + in.right.im[k] * in.left.im[k]) * scale;
            const float im =
                (in.right.im[k] * in.left.re[k] - in.right.re[k] * in.left.im[k]) * scale;
            const float weight = vote / std::sqrt(re * re + im * im + 1e-4F);
            phases[2 * k] = keep * phases[2 * k] + weight * re;
            phases[2 * k + 1] = keep * phases[2 * k + 1] + weight * im;
        }
    });
}

float ChannelAligner::find_delay() noexcept {
    lags_.run();
    const auto size = static_cast<std::ptrdiff_t>(lags_.size());
    const auto at = [&](std::ptrdiff_t lag) {
        return lags_.output()[static_cast<std::size_t>(lag < 0 ? lag + size : lag)].real();
    };
    std::ptrdiff_t best = 0;
    for (std::ptrdiff_t lag = -longest_lag_; lag <= longest_lag_; ++lag) {
        best = at(lag) > at(best) ? lag : best;
    }
    // Any mix of in-phase and anti-phase sources, matrix surround included, correlates alike at
    // opposite lags. Only a true delay is lopsided.
    const float peak = at(best);
    const float rival = std::max(std::abs(at(0)), std::abs(at(-best)));
    const float before = at(best - 1);
    const float after = at(best + 1);
    if (peak <= least_agreement * std::sqrt(evidence_) || peak <= std::max(before, after) ||
        peak < (delay_ == 0 ? entry_contrast : exit_contrast) * rival) {
        return 0;
    }
    return static_cast<float>(best) + 0.5F * (after - before) / (2 * peak - before - after);
}

void ChannelAligner::tabulate() noexcept {
    const std::complex<double> step =
        std::polar(1.0, 2 * std::numbers::pi * delay_ / static_cast<double>(lags_.size()));
    std::complex<double> phase = 1;
    for (std::size_t k = 0; k < turns_.size(); ++k, phase *= step) {
        turns_.re[k] = static_cast<float>(phase.real());
        turns_.im[k] = static_cast<float>(phase.imag());
    }
}

void ChannelAligner::turn(Spectrum& spectrum, float direction) const noexcept {
    if (delay_ == 0) {
        return;
    }
    vectorised(simd_, [&] {
        const std::size_t bins = spectrum.size();
#pragma omp simd
        for (std::size_t k = 0; k < bins; ++k) {
            const float re = spectrum.re[k];
            const float im = spectrum.im[k];
            spectrum.re[k] = re * turns_.re[k] - im * direction * turns_.im[k];
            spectrum.im[k] = im * turns_.re[k] + re * direction * turns_.im[k];
        }
    });
}

}  // namespace upmix
