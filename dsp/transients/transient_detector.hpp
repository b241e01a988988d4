#pragma once

#include <cstddef>
#include <span>

#include "dsp/core/simd.hpp"
#include "dsp/tuning.hpp"

namespace upmix {

/// Finds attacks in a stereo signal, a slot of about a millisecond at a time (EP 2 392 004).
/// A region starts where the level leaps and lasts until the level is back, so its length varies.
/// It compares levels only with each other, and so behaves alike at any volume.
class TransientDetector {
public:
    struct Verdict {
        bool onset = false;  ///< A region starts with this slot.
        float weight = 0;    ///< 1 in a region and 0 outside. It fades if the sound sustains.
    };

    TransientDetector(int sample_rate, std::size_t slot, Simd simd, const Tuning& tuning = {});

    /// Each side is the last sample of the slot before, and then a slot.
    [[nodiscard]] Verdict process(std::span<const float> left,
                                  std::span<const float> right) noexcept;
    /// Ends any region, and takes the present level as the background.
    void accept_level() noexcept {
        state_.background = state_.peak;
        state_.age = 1;
    }
    void reset() noexcept { state_ = {}; }

private:
    [[nodiscard]] float weighted_energy(std::span<const float> left,
                                        std::span<const float> right) const noexcept;

    Simd simd_;
    AttackTuning tuning_;
    float flat_weight_;
    float background_forgetting_;
    float peak_forgetting_;
    float age_per_slot_;

    struct State {
        float background = 0;  // stands still during a region, so a strong hit hides no weak one
        float peak = 0;        // falls fast, but not before the next pitch pulse of a voice
        float age = 1;         // of the region, from 0 to 1, where it ends
    } state_;
};

}  // namespace upmix
