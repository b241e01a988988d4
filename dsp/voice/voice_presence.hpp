#pragma once

#include "dsp/core/fast_math.hpp"
#include "dsp/core/units.hpp"
#include "dsp/timing.hpp"
#include "dsp/tuning.hpp"

namespace upmix {

/// Whether someone is speaking or singing, from 0 to 1. It sets in with the first syllable and
/// lasts through a breath. Most of the time it is exactly 0 or 1, so the model's wavering moves
/// nothing.
class VoicePresence {
public:
    VoicePresence(const Timing& timing, const PresenceTuning& tuning) noexcept
        : tuning_(tuning),
          onset_(forgetting_factor(timing.hop_ms(), tuning.onset_ms)),
          release_(forgetting_factor(timing.hop_ms(), tuning.release_ms)) {}

    /// Takes `VoiceDetector::evidence` of one hop.
    void process(float now) noexcept {
        evidence_ = now + (now > evidence_ ? onset_ : release_) * (evidence_ - now);
    }
    /// Enough to steer by, where a false alarm only moves sound along the front.
    [[nodiscard]] float likely() const noexcept {
        return rising(evidence_, tuning_.first_evidence, tuning_.likely_evidence);
    }
    /// Enough to lower the background by.
    [[nodiscard]] float sure() const noexcept {
        return rising(evidence_, tuning_.strong_evidence, tuning_.sure_evidence);
    }
    void reset() noexcept { evidence_ = 0; }

private:
    PresenceTuning tuning_;
    float onset_;
    float release_;
    float evidence_ = 0;
};

}  // namespace upmix
