#include "dsp/decorrelation/ducker.hpp"

#include <cmath>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/units.hpp"

namespace upmix {

Ducker::Ducker(const Timing& timing, Attacks attacks, Simd simd, const Tuning& tuning)
    : simd_(simd),
      tuning_(tuning.reverb),
      fast_step_(1 - forgetting_factor(timing.slot_ms(), tuning_.fast_envelope_ms)),
      slow_step_(1 - forgetting_factor(timing.slot_ms(), tuning_.slow_envelope_ms)),
      bypass_gain_(attacks == Attacks::bypass ? 1 : 0),
      fast_(timing.hop / timing.slot, timing.slot),
      bypass_(fast_),
      slow_(timing.slot),
      wet_(timing.slot) {}

void Ducker::duck_attacks(const Subbands& dry, Subbands& feed) noexcept {
    vectorised(simd_, [&] {
        const std::size_t bands = dry.bands();
        const float fast_step = fast_step_;
        const float slow_step = slow_step_;
        const float bypass_gain = bypass_gain_;
        const float attack_ratio = tuning_.attack_ratio;
        float* slow = slow_.data();
        const float* last_fast = fast_[dry.slots() - 1].data();
        for (std::size_t slot = 0; slot < dry.slots(); ++slot) {
            const float* re = dry.re[slot].data();
            const float* im = dry.im[slot].data();
            float* feed_re = feed.re[slot].data();
            float* feed_im = feed.im[slot].data();
            float* fast = fast_[slot].data();
            float* bypass = bypass_[slot].data();
#pragma omp simd
            for (std::size_t k = 0; k < bands; ++k) {
                const float in_re = re[k];
                const float in_im = im[k];
                const float power = least_power + in_re * in_re + in_im * in_im;
                const float now = last_fast[k] + fast_step * (power - last_fast[k]);
                const float gain = lesser(1, attack_ratio * slow[k] / now);
                slow[k] += slow_step * (now - slow[k]);
                fast[k] = now;
                bypass[k] = bypass_gain * std::sqrt(1 - gain * gain);
                feed_re[k] = gain * in_re;
                feed_im[k] = gain * in_im;
            }
            last_fast = fast;
        }
    });
}

void Ducker::duck_tail(const Subbands& dry, Subbands& wet) noexcept {
    vectorised(simd_, [&] {
        const std::size_t bands = wet.bands();
        const float fast_step = fast_step_;
        const float tail_ratio = tuning_.tail_ratio;
        float* envelope = wet_.data();
        for (std::size_t slot = 0; slot < wet.slots(); ++slot) {
            const float* dry_re = dry.re[slot].data();
            const float* dry_im = dry.im[slot].data();
            const float* fast = fast_[slot].data();
            const float* bypass = bypass_[slot].data();
            float* re = wet.re[slot].data();
            float* im = wet.im[slot].data();
#pragma omp simd
            for (std::size_t k = 0; k < bands; ++k) {
                const float tail_re = re[k];
                const float tail_im = im[k];
                const float power = least_power + tail_re * tail_re + tail_im * tail_im;
                const float now = envelope[k] + fast_step * (power - envelope[k]);
                const float gain = lesser(1, tail_ratio * fast[k] / now);
                const float passed = bypass[k];
                envelope[k] = now;
                re[k] = gain * tail_re + passed * dry_re[k];
                im[k] = gain * tail_im + passed * dry_im[k];
            }
        }
    });
}

void Ducker::reset() noexcept {
    fast_.clear();
    clear(slow_);
    clear(wet_);
}

}  // namespace upmix
