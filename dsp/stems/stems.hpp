#pragma once

#include <cstddef>

#include "dsp/transform/spectrum.hpp"

namespace upmix {

/// One frame of stereo, taken apart by what each part is. But for the bass, which repeats the
/// others, the stems together have the input's power.
struct Stems {
    explicit Stems(std::size_t bins)
        : direct(bins), centre_and_bass(bins), matrix(bins), ambience(bins) {}

    [[nodiscard]] Spectrum& centre() noexcept { return centre_and_bass.left; }
    [[nodiscard]] Spectrum& bass() noexcept { return centre_and_bass.right; }

    SpectrumPair direct;           ///< Sources to the left and the right, and the phantom centre.
    SpectrumPair centre_and_bass;  ///< Two mono stems, which share an inverse transform.
    SpectrumPair matrix;           ///< Sources that were encoded as surrounds.
    SpectrumPair ambience;         ///< The room, without attacks.
};

}  // namespace upmix
