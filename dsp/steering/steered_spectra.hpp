#pragma once

#include <cstddef>

#include "dsp/transform/spectrum.hpp"

namespace upmix {

/// One frame, shared out among the speakers. Each pair goes through one inverse transform.
struct SteeredSpectra {
    explicit SteeredSpectra(std::size_t bins)
        : fronts(bins), centre_and_bass(bins), surrounds(bins), ambience(bins) {}

    [[nodiscard]] Spectrum& centre() noexcept { return centre_and_bass.left; }
    [[nodiscard]] Spectrum& bass() noexcept { return centre_and_bass.right; }

    SpectrumPair fronts;
    SpectrumPair centre_and_bass;
    SpectrumPair surrounds;  ///< Direct sound that belongs behind the listener.
    SpectrumPair ambience;   ///< On its way to the decorrelator.
};

}  // namespace upmix
