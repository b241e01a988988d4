#pragma once

#include <cstdint>

#include "dsp/transform/biquad_pair.hpp"

namespace upmix {

/// One side of a fourth-order Linkwitz-Riley crossover. Both sides are 6 dB down at the crossover
/// and in phase everywhere, so their sum is flat.
class LinkwitzRiley : public BiquadPair {
public:
    enum class Pass : std::uint8_t { low, high };

    LinkwitzRiley(Pass pass, float crossover_hz, float sample_rate, Simd simd) noexcept
        : BiquadPair({butterworth(pass, crossover_hz), butterworth(pass, crossover_hz)},
                     sample_rate, simd) {}

private:
    static Biquad butterworth(Pass pass, float hz) noexcept {
        return pass == Pass::low ? Biquad::low_pass(hz) : Biquad::high_pass(hz);
    }
};

}  // namespace upmix
