#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "dsp/core/samples.hpp"
#include "dsp/stretch/spectral_flux_detector.hpp"
#include "dsp/stretch/tape.hpp"
#include "dsp/stretch/tape_stft.hpp"
#include "dsp/transients/spectral_predictor.hpp"
#include "dsp/transients/transient_replacer.hpp"

namespace upmix {

/// What an attack added to the steady sound, faded in and out over guard intervals.
struct Attack {
    AttackRegion region;
    FrameIndex start;  ///< Of `samples`: a guard interval before the onset.
    Block samples;
};

/// Replaces an attack by an interpolation of the sound around it (EP 2 392 004).
///
/// Each bin is predicted forwards from before the region and backwards from after it, and the two
/// are cross-faded: this is the tonal part. `TransientReplacer` does the rest, as it does live.
class AttackRemover {
public:
    /// `noise_share` is `transients.noise`.
    AttackRemover(int sample_rate, std::size_t channels, float noise_share);

    /// How far to each side of a region `remove` reads.
    [[nodiscard]] FrameIndex context() const noexcept;

    /// Leaves the steady sound on `tape` and returns the rest, so that the two add up to what was
    /// there. It neither takes nor predicts from the sound after `next_onset`.
    [[nodiscard]] Attack remove(Tape& tape, AttackRegion region, FrameIndex next_onset);

private:
    using Frames = std::vector<TapeStft::Spectra>;

    [[nodiscard]] Frames analyse(Tape& tape, FrameIndex first, FrameIndex step, FrameIndex count);
    [[nodiscard]] std::vector<float> power_at_edge(const Frames& context) const;
    [[nodiscard]] Frames interpolate(const Frames& before, const Frames& after,
                                     std::span<const float> fade);
    void fit(const Frames& context, std::size_t pair) noexcept;

    TapeStft transform_;
    SpectralPredictor predictor_;
    TransientReplacer replacer_;
};

}  // namespace upmix
