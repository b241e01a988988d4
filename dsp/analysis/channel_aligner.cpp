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
/// Beyond this, too little of a frame is the same sound in both channels.
constexpr float longest_echo_ms = 8.0F;
constexpr float search_interval_ms = 50.0F;
/// Smaller changes of the estimate, in frames, are noise.
constexpr float delay_tolerance = 0.02F;

}  // namespace

ChannelAligner::ChannelAligner(const Timing& timing, Simd simd, const Tuning& tuning)
    : simd_(simd),
      tuning_(tuning.aligner),
      bins_(std::min(timing.bins() - 1,
                     static_cast<std::size_t>(tuning_.highest_heeded_hz / timing.bin_hz()))),
      longest_lag_(static_cast<std::ptrdiff_t>(timing.frames(longest_delay_ms))),
      longest_echo_(static_cast<std::ptrdiff_t>(
          std::min(timing.frames(longest_echo_ms), timing.hop * 3 / 4))),
      interval_(static_cast<int>(std::ceil(search_interval_ms / timing.hop_ms()))),
      forgetting_(forgetting_factor(timing.hop_ms(), tuning_.delay_memory_ms)),
      lags_(2 * timing.hop, Fft::Direction::inverse),
      rotations_(timing.bins()) {}

void ChannelAligner::observe(const SpectrumPair& in) noexcept {
    integrate(in);
    const std::size_t probe = bins_ / 8;  // only digital silence leaves a bin empty
    const bool heard = in.left.power(probe) > 0 || in.right.power(probe) > 0;
    evidence_ = forgetting_ * evidence_ + (heard ? 1 - forgetting_ : 0);
    const bool just_begun = heard && evidence_ < tuning_.early_evidence;
    if (countdown_-- > 0 && !just_begun) {
        return;
    }
    countdown_ = interval_ - 1;
    lags_.run();
    const Echo echo = find_echo();
    // A short delay can be a side lobe of a longer one.
    const float found = echo.share > 0 && echo.lag > longest_lag_ + 1 ? 0 : find_delay();
    echo_ = found == 0 ? echo.share : 0;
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
    delay_ = echo_ = 0;
}

// The generalised cross-correlation with phase transform: every bin has one vote.
void ChannelAligner::integrate(const SpectrumPair& in) noexcept {
    vectorised(simd_, [&] {
        const std::size_t bins = bins_;
        const float keep = forgetting_;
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

float ChannelAligner::find_delay() const noexcept {
    const auto at = [this](std::ptrdiff_t lag) { return correlation_at(lag).real(); };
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
    if (peak <= tuning_.least_agreement * std::sqrt(evidence_) || peak <= std::max(before, after) ||
        peak < tuning_.least_contrast * rival) {
        return 0;
    }
    return static_cast<float>(best) + 0.5F * (after - before) / (2 * peak - before - after);
}

// The envelope of the correlation, so a phase shift or a reversed polarity hides nothing.
ChannelAligner::Echo ChannelAligner::find_echo() const noexcept {
    std::ptrdiff_t best = 0;
    float most_lopsided = 0;
    const std::complex<float>* later = lags_.output().data();
    const std::complex<float>* earlier = later + lags_.size();
    for (std::ptrdiff_t lag = 1; lag <= longest_echo_; ++lag) {
        const float lopsided = std::abs(std::norm(later[lag]) - std::norm(earlier[-lag]));
        if (lopsided > most_lopsided) {
            most_lopsided = lopsided;
            best = lag;
        }
    }
    const float excess =
        std::abs(std::abs(correlation_at(best)) - std::abs(correlation_at(-best))) -
        tuning_.least_agreement * std::sqrt(evidence_);
    // The sine window's own correlation at that lag is the most that a source can reach.
    const float part = static_cast<float>(best) / static_cast<float>(lags_.size());
    const float overlap = (1 - part) * std::cos(pi * part) + std::sin(pi * part) / pi;
    return {best, rising(excess / (overlap * evidence_ + least_power), tuning_.first_echo_agreement,
                         tuning_.sure_echo_agreement)};
}

std::complex<float> ChannelAligner::correlation_at(std::ptrdiff_t lag) const noexcept {
    const auto size = static_cast<std::ptrdiff_t>(lags_.size());
    return lags_.output()[static_cast<std::size_t>(lag < 0 ? lag + size : lag)];
}

void ChannelAligner::tabulate() noexcept {
    const std::complex<double> step =
        std::polar(1.0, 2 * std::numbers::pi * delay_ / static_cast<double>(lags_.size()));
    std::complex<double> phase = 1;
    for (std::size_t k = 0; k < rotations_.size(); ++k, phase *= step) {
        rotations_.re[k] = static_cast<float>(phase.real());
        rotations_.im[k] = static_cast<float>(phase.imag());
    }
}

void ChannelAligner::rotate(Spectrum& spectrum, float direction) const noexcept {
    if (delay_ == 0) {
        return;
    }
    vectorised(simd_, [&] {
        const std::size_t bins = spectrum.size();
#pragma omp simd
        for (std::size_t k = 0; k < bins; ++k) {
            const float re = spectrum.re[k];
            const float im = spectrum.im[k];
            spectrum.re[k] = re * rotations_.re[k] - im * direction * rotations_.im[k];
            spectrum.im[k] = im * rotations_.re[k] + re * direction * rotations_.im[k];
        }
    });
}

}  // namespace upmix
