#include "dsp/analysis/rear_presence.hpp"

#include <cmath>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/units.hpp"

namespace upmix {

RearPresence::RearPresence(const Timing& timing, Simd simd, const Tuning& tuning) noexcept
    : simd_(simd),
      tuning_(tuning.rear_presence),
      forgetting_(forgetting_factor(timing.hop_ms(), tuning_.presence_ms)) {}

float RearPresence::process(const SmoothedPowers& narrow) noexcept {
    const float share = share_on_surrounds(narrow);
    share_ = share + forgetting_ * (share_ - share);
    return value();
}

float RearPresence::value() const noexcept {
    return rising(share_, tuning_.first_share, tuning_.sure_share);
}

float RearPresence::share_on_surrounds(const SmoothedPowers& narrow) const noexcept {
    float share = 0;
    vectorised(simd_, [&] {
        const RearPresenceTuning tuning = tuning_;
        const std::size_t bands = narrow.frames().size();
        const float* frames = narrow.frames().data();
        const float* sum = narrow.sums().sum.data();
        const float* difference = narrow.sums().difference.data();
        const float* cross = narrow.sums().cross.data();
        float on_surrounds = 0;
        float all = least_power;
#pragma omp simd reduction(+ : on_surrounds, all)
        for (std::size_t k = 0; k < bands; ++k) {
            // Mirrored to the left, so one surround stands for both.
            // With `StereoPowers::point`, GCC leaves this loop scalar.
            const float scale = 1 / (sum[k] + least_power);
            const float left_over = residue({std::abs(difference[k]) * scale, cross[k] * scale},
                                            speaker_points[main_rear_left]);
            const float amplitude = std::sqrt(sum[k]);
            on_surrounds += amplitude * squared(rising(left_over, tuning.most_residue, 0)) *
                            rising(frames[k], 1, tuning.settled_frames);
            all += amplitude;
        }
        share = on_surrounds / all;
    });
    return share;
}

}  // namespace upmix
