#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "dsp/core/delay_line.hpp"
#include "dsp/decorrelation/surround_decorrelator.hpp"
#include "dsp/steering/steered_spectra.hpp"
#include "dsp/transform/stft.hpp"

namespace upmix {

/// Makes the surround channels: decorrelated ambience in every one, and direct sound, equally
/// delayed, in the pair nearest the sides.
class SurroundFeed {
public:
    /// `layout` has one or two surround pairs.
    SurroundFeed(const Timing& timing, const Layout& layout, const SurroundParameters& parameters,
                 Simd simd);

    /// Overwrites the surround channels of `speakers`.
    void process(const SteeredSpectra& in, Block& speakers) noexcept;
    void reset() noexcept;

private:
    Simd simd_;
    std::vector<std::size_t> channels_;  // left and right of each pair
    StftSynthesiser ambience_synthesiser_;
    StftSynthesiser direct_synthesiser_;
    SurroundDecorrelator decorrelator_;
    std::array<DelayLine, 2> direct_delays_;
    Block ambience_;
    Block decorrelated_;
};

}  // namespace upmix
