#pragma once

#include <array>
#include <cstddef>

#include "dsp/analysis/stereo_powers.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/spectrum.hpp"

namespace upmix {

/// Splits each of the lowest bins by frequency, with a transform across its last few frames.
/// That resolves partials as a longer window would, and looks only into the past.
class BinSplitter {
public:
    static constexpr std::size_t parts = 4;

    /// `bins` is a multiple of `widest_vector`. The past fades with the time constant `steady_ms`.
    BinSplitter(const Timing& timing, std::size_t bins, float steady_ms, Simd simd);

    /// Part p of bin k goes to `p * bins + k`. It holds the phase advance of p π/2 a hop.
    void process(const SpectrumPair& in, StereoPowers& out) noexcept;
    void reset() noexcept;

private:
    Simd simd_;
    std::array<float, parts - 1> weights_{};    // of each past frame, where the present has 1
    std::array<SpectrumPair, parts - 1> past_;  // newest first
};

}  // namespace upmix
