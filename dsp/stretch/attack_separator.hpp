#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "dsp/stretch/attack_remover.hpp"
#include "dsp/stretch/source.hpp"
#include "dsp/stretch/spectral_flux_detector.hpp"
#include "dsp/stretch/tape.hpp"

namespace upmix {

/// Parts a stream into a steady signal and a list of attacks, which add up to it.
class AttackSeparator {
public:
    /// `source` must outlive this. The steady signal may be read from `history` before frame 0.
    AttackSeparator(AudioSource& source, int sample_rate, FrameIndex history,
                    float noise_share = 0);

    /// Completes the steady signal up to `frame`, and returns the attacks that this took out of it:
    /// with those of earlier calls, all that start before `frame`.
    [[nodiscard]] std::vector<Attack> advance_to(FrameIndex frame);

    [[nodiscard]] Tape& steady() noexcept { return tape_; }
    /// `frame` is not past the last `advance_to`.
    void forget_before(FrameIndex frame) { tape_.forget_before(frame - reach()); }

    /// No attack's samples reach further than this from its onset, to either side.
    [[nodiscard]] FrameIndex reach() const noexcept {
        return detector_.longest() + remover_.context();
    }
    /// Of the source, once its end has been read.
    [[nodiscard]] std::optional<FrameIndex> length() const noexcept { return length_; }

private:
    void load_to(FrameIndex frame);

    AudioSource& source_;
    SpectralFluxDetector detector_;
    AttackRemover remover_;
    Tape tape_;  // the steady signal, and ahead of it the input
    Block block_;
    FrameIndex loaded_ = 0;
    std::optional<FrameIndex> length_;
    std::deque<AttackRegion> found_;  // and not yet removed
};

}  // namespace upmix
