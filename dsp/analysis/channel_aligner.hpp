#pragma once

#include <cstddef>

#include "dsp/core/simd.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/fft.hpp"
#include "dsp/transform/spectrum.hpp"

namespace upmix {

/// Finds and removes the delay between spaced microphones, which would otherwise make a centred
/// source look anti-phase in every other band (EP 2 984 857, equations 20 to 23).
///
/// The patent turns each bin by its own phase, which also turns matrix surround into centre. Here
/// one delay must explain the phases of all bins.
class ChannelAligner {
public:
    ChannelAligner(const Timing& timing, Simd simd);

    /// Takes one frame a hop.
    void observe(const SpectrumPair& in) noexcept;
    /// How many frames the right channel lags the left; 0 unless the evidence is clear.
    [[nodiscard]] float delay() const noexcept { return delay_; }

    /// Moves a right-hand signal into the left channel's time, and back.
    void align(Spectrum& right) const noexcept { turn(right, 1); }
    void restore(Spectrum& right) const noexcept { turn(right, -1); }
    void reset() noexcept;

private:
    void integrate(const SpectrumPair& in) noexcept;
    [[nodiscard]] float find_delay() noexcept;
    void tabulate() noexcept;
    void turn(Spectrum& spectrum, float direction) const noexcept;

    Simd simd_;
    std::size_t bins_;  // those that are heeded
    std::ptrdiff_t longest_lag_;
    int interval_;  // hops from one search to the next
    float retention_;
    Fft lags_;  // its input holds the smoothed phase differences
    Spectrum turns_;
    float evidence_ = 0;  // how full the memory is, from 0 to 1
    int countdown_ = 0;
    float delay_ = 0;
};

}  // namespace upmix
