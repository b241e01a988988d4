#include "dsp/decorrelation/ducker.hpp"

#include "dsp/core/units.hpp"

namespace upmix {
namespace {

// Long enough to bridge the pitch pulses of a low voice, which are not attacks.
constexpr float fast_envelope_ms = 5;
// What an attack is compared with. Longer ducks the start of a note for longer.
constexpr float slow_envelope_ms = 30;
// An attack is a fast power this many times the slow one. Less starts to duck steady noise.
constexpr float attack_ratio = 4;
// An attack is lowered by 12 dB at most, so that a note's start leaves no hole.
constexpr float least_attack_gain = 0.25F;
// How fast the tail is made to fall after an ending. Shorter takes power from staccato music.
constexpr float ending_ms = 12;
// The tail is ducked once its power is this many times the input's held peak.
constexpr float tail_ratio = 6;
// Far below any audio. It makes silence divided by silence a gain of one.
constexpr float ducker_silence = 1e-30F;

}  // namespace

Ducker::Ducker(const Timing& timing, Simd simd)
    : simd_(simd),
      fast_step_(1 - retention(timing.slot_ms(), fast_envelope_ms)),
      slow_step_(1 - retention(timing.slot_ms(), slow_envelope_ms)),
      hold_retention_(retention(timing.slot_ms(), ending_ms)),
      fast_(timing.slot),
      slow_(timing.slot),
      held_(timing.hop / timing.slot, timing.slot),
      wet_(timing.slot) {}

void Ducker::duck_attacks(const Subbands& dry, Subbands& feed) noexcept {
    vectorised(simd_, [&] {
        const std::size_t bands = dry.bands();
        const float fast_step = fast_step_;
        const float slow_step = slow_step_;
        const float hold_retention = hold_retention_;
        float* fast = fast_.data();
        float* slow = slow_.data();
        const float* last_held = held_[dry.slots() - 1].data();
        for (std::size_t slot = 0; slot < dry.slots(); ++slot) {
            const float* re = dry.re[slot].data();
            const float* im = dry.im[slot].data();
            float* feed_re = feed.re[slot].data();
            float* feed_im = feed.im[slot].data();
            float* held = held_[slot].data();
#pragma omp simd
            for (std::size_t k = 0; k < bands; ++k) {
                const float power = re[k] * re[k] + im[k] * im[k] + ducker_silence;
                const float now = fast[k] + fast_step * (power - fast[k]);
                const float allowed = attack_ratio * slow[k] / now;
                const float capped = allowed < 1 ? allowed : 1;
                const float gain = capped > least_attack_gain ? capped : least_attack_gain;
                const float decayed = hold_retention * last_held[k];
                fast[k] = now;
                slow[k] += slow_step * (now - slow[k]);
                held[k] = now > decayed ? now : decayed;
                feed_re[k] = gain * re[k];
                feed_im[k] = gain * im[k];
            }
            last_held = held;
        }
    });
}

void Ducker::duck_tail(Subbands& wet) noexcept {
    vectorised(simd_, [&] {
        const std::size_t bands = wet.bands();
        const float fast_step = fast_step_;
        float* envelope = wet_.data();
        for (std::size_t slot = 0; slot < wet.slots(); ++slot) {
            float* re = wet.re[slot].data();
            float* im = wet.im[slot].data();
            const float* held = held_[slot].data();
#pragma omp simd
            for (std::size_t k = 0; k < bands; ++k) {
                const float power = re[k] * re[k] + im[k] * im[k] + ducker_silence;
                envelope[k] += fast_step * (power - envelope[k]);
                const float allowed = tail_ratio * held[k] / envelope[k];
                const float gain = allowed < 1 ? allowed : 1;
                re[k] *= gain;
                im[k] *= gain;
            }
        }
    });
}

void Ducker::reset() noexcept {
    clear(fast_);
    clear(slow_);
    clear(wet_);
    held_.clear();
}

}  // namespace upmix
