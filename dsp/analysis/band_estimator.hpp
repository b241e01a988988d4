#pragma once

#include "dsp/analysis/frequency_smoother.hpp"
#include "dsp/analysis/image_estimator.hpp"
#include "dsp/analysis/smoothed_powers.hpp"
#include "dsp/timing.hpp"

namespace upmix {

/// The statistics of EP 2 162 882: one average over frequency and over time. Each band is the
/// middle of its own average, so gains have no steps as the patent's do. Diffuseness is one less
/// the squared coherence (4).
class BandEstimator final : public ImageEstimator {
public:
    BandEstimator(const Timing& timing, const Bandwidth& bandwidth, Simd simd,
                  const Tuning& tuning);

    void process(const SpectrumPair& in, float memory_ms, std::span<const float> detail,
                 StereoImage& image) noexcept override;
    void reset() noexcept override;

private:
    Simd simd_;
    Bands bands_;
    float hop_ms_;
    FrequencySmoother smoother_;
    StereoPowers frame_;
    SmoothedPowers smoothed_;
    Samples frame_quadrature_;
    Samples quadrature_;
};

}  // namespace upmix
