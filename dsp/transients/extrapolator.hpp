#pragma once

#include <cstddef>

#include "dsp/core/simd.hpp"
#include "dsp/transform/spectrum.hpp"

namespace upmix {

/// Continues the sound from before an attack through it, in short spectra, and tells what is new.
/// A partial runs on in amplitude and phase. Noise cannot, so its level is held instead.
class Extrapolator {
public:
    Extrapolator(std::size_t bins, Simd simd);

    /// Starts afresh: call `learn` next with the frames before the attack, oldest first.
    void forget() noexcept;
    void learn(const SpectrumPair& frame) noexcept;

    /// Replaces the next frame by `weight` times what the continuation does not explain.
    void keep_unexpected(SpectrumPair& frame, float weight) noexcept;

private:
    Simd simd_;
    float frames_ = 0;
    SpectrumPair expected_;  // the last frame learnt, then its continuation
    Spectrum turn_;          // the sum of each frame times the conjugate of the one before
    Samples power_;          // the sum over the frames learnt, of both channels
    Samples certainty_;      // the share of that power which the continuation still holds
};

}  // namespace upmix
