#pragma once

#include <span>
#include <vector>

#include "dsp/analysis/leaky_integrator.hpp"
#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/downmix/routes.hpp"
#include "dsp/native/channel_spectra.hpp"
#include "dsp/timing.hpp"

namespace upmix {

/// A weighted sum of channels.
using MixingVector = std::vector<Route>;

/// The signal-to-downmix ratio of each bin, for any mixes of any number of channels, after
/// equations (16) to (19) of EP 2 984 857. The mixes' weights are real, and alike in all bins.
///
/// With N channels as the signals and their sum as the downmix, it is 1/N for sound that all of
/// them share, and 1 for sound that is in one alone or unrelated in each.
class MultichannelRatio {
public:
    /// `signals` are the rows of the patent's matrix W, and `downmix` is its vector V.
    MultichannelRatio(const Timing& timing, std::vector<MixingVector> signals, MixingVector downmix,
                      Simd simd);

    /// Takes one frame a hop. The powers are smoothed over `time_ms`; `exponent` is β.
    /// The result is valid until the next call.
    std::span<const float> process(const ChannelSpectra& spectra, float time_ms,
                                   float exponent) noexcept;
    void reset() noexcept { integrator_.reset(); }

private:
    void measure(const ChannelSpectra& spectra, const MixingVector& mix,
                 std::span<float> power) noexcept;
    void divide(float exponent) noexcept;

    Simd simd_;
    float hop_ms_;
    std::vector<MixingVector> mixes_;  // the signals, then the downmix
    Spectrum mixed_;
    Samples padded_;  // the power of one mix, with a bin of zeros at each end
    Block present_;   // the power of each mix and then of all, smoothed over frequency
    Block powers_;    // the same, and over time
    LeakyIntegrator integrator_;
    Samples ratio_;
};

}  // namespace upmix
