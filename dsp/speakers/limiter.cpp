#include "dsp/speakers/limiter.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/units.hpp"

namespace upmix {
namespace {

// The gain holds from one crest of a 20 Hz tone to the next, so it does not distort the bass.
constexpr float limiter_hold_ms = 30;

// Faster pumps audibly; slower leaves a hole after one loud hit.
constexpr float limiter_release_db_per_s = 60;

}  // namespace

Limiter::Limiter(const Timing& timing, std::size_t channels, float ceiling_db, Simd simd)
    : simd_(simd),
      ceiling_(lesser(db_to_gain(ceiling_db), 1)),
      hold_frames_(timing.frames(limiter_hold_ms)),
      release_per_frame_(db_to_gain(limiter_release_db_per_s / timing.rate())),
      near_peak_(ceiling_ /
                 std::pow(release_per_frame_, static_cast<float>(timing.look_ahead + 1))),
      waiting_(channels, timing.look_ahead),
      peaks_(timing.hop),
      gains_(timing.hop),
      recent_(timing.look_ahead + 1, 1.0F),
      recent_sum_(static_cast<double>(recent_.size())) {}

void Limiter::process(const Block& in, Block& out) noexcept {
    const bool too_loud = delay(in, out);
    if (!too_loud && recent_sum_ == static_cast<double>(recent_.size())) {
        return;
    }
    find_peaks(in);
    for (std::size_t n = 0; n < gains_.size(); ++n) {
        follow(peaks_[n]);
        gains_[n] = smoothed_envelope();
        lowest_gain_ = lesser(lowest_gain_, gains_[n]);
    }
    apply_gains(out);
}

void Limiter::reset() noexcept {
    waiting_.clear();
    envelope_ = 1;
    hold_left_ = 0;
    std::ranges::fill(recent_, 1.0F);
    recent_sum_ = static_cast<double>(recent_.size());
    lowest_gain_ = 1;
}

bool Limiter::delay(const Block& in, Block& out) noexcept {
    int too_loud = 0;
    vectorised(simd_, [&] {
        const float ceiling = ceiling_;
        const auto copy_and_check = [ceiling](std::span<const float> from, std::span<float> to) {
            int over = 0;
#pragma GCC unroll 4
            UPMIX_INDEPENDENT_ITERATIONS
            for (std::size_t n = 0; n < from.size(); ++n) {
                to[n] = from[n];
                over |= std::abs(from[n]) > ceiling ? -1 : 0;
            }
            return over;
        };
        const std::size_t late = waiting_.frames();
        for (std::size_t channel = 0; channel < in.channels(); ++channel) {
            std::ranges::copy(waiting_[channel], out[channel].begin());
            too_loud |=
                copy_and_check(in[channel].first(in.frames() - late), out[channel].subspan(late));
            too_loud |= copy_and_check(in[channel].last(late), waiting_[channel]);
        }
    });
    return too_loud != 0;
}

void Limiter::find_peaks(const Block& in) noexcept {
    clear(peaks_);
    vectorised(simd_, [&] {
        float* peaks = peaks_.data();
        for (std::size_t channel = 0; channel < in.channels(); ++channel) {
            const std::span<const float> samples = in[channel];
#pragma omp simd
            for (std::size_t n = 0; n < samples.size(); ++n) {
                peaks[n] = greater(peaks[n], std::abs(samples[n]));
            }
        }
    });
}

void Limiter::follow(float peak) noexcept {
    if (peak > ceiling_ && peak * envelope_ > near_peak_) {
        envelope_ = lesser(envelope_, ceiling_ / peak);
        hold_left_ = hold_frames_;
    } else if (hold_left_ > 0) {
        --hold_left_;
    } else {
        envelope_ = lesser(envelope_ * release_per_frame_, 1);
    }
}

// The envelope is low enough for a peak from when it enters the delay until it leaves. So is its
// mean over that time, which has no steps.
float Limiter::smoothed_envelope() noexcept {
    recent_sum_ += static_cast<double>(envelope_) - std::exchange(recent_[oldest_], envelope_);
    oldest_ = oldest_ + 1 == recent_.size() ? 0 : oldest_ + 1;
    return static_cast<float>(recent_sum_ / static_cast<double>(recent_.size()));
}

void Limiter::apply_gains(Block& out) const noexcept {
    vectorised(simd_, [&] {
        const float ceiling = ceiling_;
        const float* gains = gains_.data();
        for (std::size_t channel = 0; channel < out.channels(); ++channel) {
            const std::span<float> samples = out[channel];
#pragma omp simd
            for (std::size_t n = 0; n < samples.size(); ++n) {
                // The clamp only takes off rounding errors.
                samples[n] = clamped(samples[n] * gains[n], -ceiling, ceiling);
            }
        }
    });
}

}  // namespace upmix
