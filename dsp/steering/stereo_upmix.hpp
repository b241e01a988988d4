#pragma once

#include <memory>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/layout.hpp"
#include "dsp/parameters.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/stft.hpp"

namespace upmix {

/// Spreads stereo over a layout that has at least a front pair. The fronts come out one hop late.
/// An LFE channel receives the bass as mono at unity gain, for the bass stage to filter and scale.
class StereoUpmix {
public:
    StereoUpmix(const Timing& timing, const Layout& layout, const Parameters& parameters,
                Simd simd);

    /// One hop of two channels in, and one hop of every channel of the layout out.
    void process(const Block& stereo, Block& speakers) noexcept;
    void set_parameters(const Parameters& parameters) noexcept;
    void reset() noexcept;

private:
    SpectrumPair spectra_;
    StftAnalyser analyser_;
    StftSynthesiser fronts_;
};

}  // namespace upmix
