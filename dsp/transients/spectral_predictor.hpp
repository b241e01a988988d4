#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/transform/spectrum.hpp"

namespace upmix {

/// Continues a run of short spectra by linear prediction in each bin, with Burg's method. Steady
/// partials go on in amplitude and phase, as many to a bin as the order allows, and noise dies
/// away. Both channels share the coefficients. Only the constructor allocates.
class SpectralPredictor {
public:
    SpectralPredictor(std::size_t bins, std::size_t most_frames, std::size_t most_order, Simd simd);

    /// Starts afresh. Call `learn` next with up to `most_frames` in turn, and then `fit`.
    void forget() noexcept { frames_ = 0; }
    void learn(const SpectrumPair& frame) noexcept;
    /// Few frames lower the order. With fewer than two, the prediction is silence.
    void fit() noexcept;

    /// Writes the next frame of the continuation.
    void predict(SpectrumPair& next) noexcept;

private:
    void fit_stage(std::size_t stage) noexcept;
    void advance_errors(std::size_t stage) noexcept;

    Simd simd_;
    std::size_t frames_ = 0;
    std::size_t order_ = 0;
    // The prediction errors of the lattice's present stage, for each frame learnt.
    std::vector<SpectrumPair> forward_;
    std::vector<SpectrumPair> backward_;
    // For each stage: its reflection coefficient, and the newest backward error that enters it.
    std::vector<Spectrum> reflections_;
    std::vector<SpectrumPair> state_;
    Samples power_;
    Samples floor_;  // of the errors' power, under which they are rounding errors
};

}  // namespace upmix
