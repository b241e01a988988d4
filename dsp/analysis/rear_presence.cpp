#include "dsp/analysis/rear_presence.hpp"

#include <cmath>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/units.hpp"

namespace upmix {
namespace {

/// A band counts for a surround when cancelling that leaves less than this of its power. More
/// finds a source under a louder bed, and takes more reverb for one.
constexpr float most_residue = 0.025F;
/// One frame lies anywhere by chance, so a band counts fully only once it holds this many.
constexpr float settled_frames = 4.0F;
/// Longer bridges a source's pauses, and is slower to notice it.
constexpr float presence_ms = 250.0F;
/// The share of the spectrum's amplitude at which presence starts, and at which it is sure.
constexpr float first_share = 0.001F;
constexpr float sure_share = 0.0045F;
/// No frame counts for more, which bounds how long presence outlasts its source.
constexpr float most_share = 0.1F;

}  // namespace

RearPresence::RearPresence(const Timing& timing, Simd simd) noexcept
    : simd_(simd), retention_(retention(timing.hop_ms(), presence_ms)) {}

float RearPresence::process(const EventIntegrator& narrow) noexcept {
    const float share = lesser(share_on_surrounds(narrow), most_share);
    share_ = share + retention_ * (share_ - share);
    return rising(share_, first_share, sure_share);
}

float RearPresence::share_on_surrounds(const EventIntegrator& narrow) const noexcept {
    float share = 0;
    vectorised(simd_, [&] {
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
            on_surrounds += amplitude * squared(rising(left_over, most_residue, 0)) *
                            rising(frames[k], 1, settled_frames);
            all += amplitude;
        }
        share = on_surrounds / all;
    });
    return share;
}

}  // namespace upmix
