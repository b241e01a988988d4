#include "dsp/render/spill_envelope.hpp"

#include <cmath>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/units.hpp"

namespace upmix {

float spill_limit(const Parameters& parameters, Speaker speaker) noexcept {
    constexpr float margin = 0.999F;  // for rounding errors
    return margin * db_to_gain(parameters.output.ceiling_db - master_gain_db(parameters) -
                               parameters.speakers[index(speaker)].trim_db);
}

bool passes_limit(std::span<const float> samples, float limit, Simd simd) noexcept {
    int over = 0;
    vectorised(simd, [&] {
        int any = 0;
        for (const float sample : samples) {
            any |= std::abs(sample) > limit ? -1 : 0;
        }
        over = any;
    });
    return over != 0;
}

SpillEnvelope::SpillEnvelope(const Timing& timing, const Tuning& tuning) noexcept
    : attack_step_(1 / static_cast<float>(timing.frames(tuning.spill.attack_ms))),
      release_step_(1 / static_cast<float>(timing.frames(tuning.spill.release_ms))),
      hold_frames_(timing.frames(tuning.spill.hold_ms)) {}

void SpillEnvelope::follow(std::span<float> amounts) noexcept {
    float slope = attack_step_;
    float ahead = 0;
    for (std::size_t n = amounts.size(); n-- > 0;) {
        if (amounts[n] > amount_) {
            slope = greater(slope, (amounts[n] - amount_) / static_cast<float>(n + 1));
        }
        amounts[n] = ahead = greater(amounts[n], ahead - attack_step_);
    }
    for (float& needed : amounts) {
        if (needed > 0 && needed >= amount_ - release_step_) {
            amount_ = lesser(greater(needed, amount_), amount_ + slope);
            hold_left_ = hold_frames_;
        } else if (hold_left_ > 0) {
            --hold_left_;
        } else {
            amount_ = greater(amount_ - release_step_, 0);
        }
        needed = amount_;
    }
}

void SpillEnvelope::reset() noexcept {
    amount_ = 0;
    hold_left_ = 0;
}

}  // namespace upmix
