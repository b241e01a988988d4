#pragma once

#include <array>
#include <cstddef>

#include "dsp/core/simd.hpp"
#include "dsp/transform/qmf.hpp"

namespace upmix {

/// Delays subband signals by one slot and a fraction of another, so that the synthesised signal is
/// within -40 dB of an ideal delay (EP 2 265 040, equations 10 to 15).
///
/// Rotating each band's phase is right only at the band's centre. A short filter, the same in every
/// band and solved by least squares, mends the rest. It looks one slot ahead, hence the whole slot.
class QmfFractionalDelay {
public:
    static constexpr std::size_t tap_count = 4;

    /// The delay is `bands + fraction` frames; `fraction` is less than `bands`.
    QmfFractionalDelay(std::size_t bands, std::size_t fraction, Simd simd);

    void process(Subbands& signal) noexcept;
    void reset() noexcept { past_.clear(); }

private:
    Simd simd_;
    std::array<float, tap_count> taps_;  // without the factor i^k of equation 15
    Subbands phase_;                     // one row
    Subbands past_;                      // a ring of the last inputs
    std::size_t oldest_ = 0;             // in `past_`
};

}  // namespace upmix
