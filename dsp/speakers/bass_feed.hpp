#pragma once

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/downmix/comb_free_downmix.hpp"
#include "dsp/parameters.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/spectrum.hpp"

namespace upmix {

/// The mono signal from which `BassManager` makes the LFE channel.
///
/// Well above the crossover it falls by 24 dB an octave. That slope is a real gain in each bin, so
/// it has none of the phase lag with which a subwoofer cancels the mains.
class BassFeed {
public:
    BassFeed(const Timing& timing, const Parameters& parameters, Simd simd);

    /// Where the slope is 6 dB down.
    [[nodiscard]] static float slope_hz(const Timing& timing, const BassParameters& bass) noexcept;

    /// One frame a hop. Only the lowest bins of `feed` are written; the others should be zero.
    void process(const SpectrumPair& in, Spectrum& feed) noexcept;
    void reset() noexcept { downmix_.reset(); }

private:
    Samples slope_;
    CombFreeDownmix downmix_;
};

}  // namespace upmix
