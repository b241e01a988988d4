#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "dsp/core/delay_line.hpp"
#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"

namespace upmix {

/// Delays one channel by any number of frames: a whole delay, then a filter fitted by least squares
/// to the ideal delay, as `QmfFractionalDelay` has in each band.
///
/// Up to 85% of Nyquist, the error is under -55 dB from a delay of 15 frames on, and under -25 dB
/// from 7. A shorter delay leaves a filter too little to look ahead by, and is rounded. A whole
/// delay is exact.
class FractionalDelay {
public:
    FractionalDelay(double frames, std::size_t hop, Simd simd);

    /// One hop, in place.
    void process(std::span<float> samples) noexcept;
    void reset() noexcept;

private:
    Simd simd_;
    std::vector<float> taps_;  // none for a whole delay
    DelayLine whole_;
    Samples history_;  // the filter's input
};

}  // namespace upmix
