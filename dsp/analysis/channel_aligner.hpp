#pragma once

#include <complex>
#include <cstddef>

#include "dsp/core/simd.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/fft.hpp"
#include "dsp/transform/spectrum.hpp"
#include "dsp/tuning.hpp"

namespace upmix {

/// Finds and removes the delay between spaced microphones, which would otherwise make a centred
/// source look anti-phase in every other band (EP 2 984 857, equations 20 to 23).
///
/// The patent rotates each bin by its own phase, which also turns matrix surround into centre. Here
/// one delay must explain the phases of all bins.
class ChannelAligner {
public:
    ChannelAligner(const Timing& timing, Simd simd, const Tuning& tuning = {});

    /// Takes one frame a hop.
    void observe(const SpectrumPair& in) noexcept;
    /// How many frames the right channel lags the left; 0 unless the evidence is clear.
    [[nodiscard]] float delay() const noexcept { return delay_; }
    /// How far the sound is one source that reaches a channel too late to be aligned, from 0 to 1.
    /// That is heard as width, but it is neither room nor matrix surround.
    [[nodiscard]] float echo() const noexcept { return echo_; }

    /// Moves a right-hand signal into the left channel's time, and back.
    void align(Spectrum& right) const noexcept { rotate(right, 1); }
    void restore(Spectrum& right) const noexcept { rotate(right, -1); }
    void reset() noexcept;

private:
    struct Echo {
        std::ptrdiff_t lag;
        float share;
    };

    void integrate(const SpectrumPair& in) noexcept;
    [[nodiscard]] float find_delay() const noexcept;
    [[nodiscard]] Echo find_echo() const noexcept;
    [[nodiscard]] std::complex<float> correlation_at(std::ptrdiff_t lag) const noexcept;
    void tabulate() noexcept;
    void rotate(Spectrum& spectrum, float direction) const noexcept;

    Simd simd_;
    AlignerTuning tuning_;
    std::size_t bins_;  // those that are heeded
    std::ptrdiff_t longest_lag_;
    std::ptrdiff_t longest_echo_;
    int interval_;  // hops from one search to the next
    float forgetting_;
    Fft lags_;  // its input holds the smoothed phase differences
    Spectrum rotations_;
    float evidence_ = 0;  // how full the memory is, from 0 to 1
    int countdown_ = 0;
    float delay_ = 0;
    float echo_ = 0;
};

}  // namespace upmix
