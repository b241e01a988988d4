#pragma once

#include "dsp/analysis/frequency_smoother.hpp"
#include "dsp/analysis/image_estimator.hpp"
#include "dsp/analysis/pair_finder.hpp"
#include "dsp/analysis/partial_resolver.hpp"
#include "dsp/analysis/rear_presence.hpp"
#include "dsp/analysis/smoothed_powers.hpp"
#include "dsp/timing.hpp"

namespace upmix {

/// Estimates the stereo image as finely as the sound allows.
///
/// Short, narrow averages separate voices and notes but flutter on noise; long, wide ones do the
/// opposite. So it keeps one of each, and follows the narrow one as far as it strays from the wide
/// one by more than chance explains.
///
/// Diffuseness comes from the spread of the narrow points' balance. Two dry instruments on opposite
/// sides average to the middle of the disc, as a room does, but their points lie far apart.
/// Nor is a source room when a phase difference takes it off the rim: the imaginary cross-power
/// shows that the channels are still coherent.
///
/// A narrow point that it is confident of holds few sources, so there it also offers the likeliest
/// pair.
class AdaptiveEstimator final : public ImageEstimator {
public:
    AdaptiveEstimator(const Timing& timing, Simd simd, const Tuning& tuning);

    void process(const SpectrumPair& in, float memory_ms, std::span<const float> detail,
                 StereoImage& image) noexcept override;
    void reset() noexcept override;
    void dump(Dump& dump) const override;

private:
    void square_narrow_points() noexcept;
    void blend(std::span<const float> detail, float rear_presence, StereoImage& image) noexcept;
    void weigh_pairs_against_room(float rear_presence, StereoImage& image) const noexcept;

    Simd simd_;
    EstimatorTuning tuning_;
    Bands bands_;
    float hop_ms_;
    FrequencySmoother narrow_smoother_;
    FrequencySmoother wide_smoother_;
    Samples chance_;  // the variance of one frame's narrow point, for diffuse sound

    StereoPowers frame_;
    SmoothedPowers narrow_;
    SmoothedPowers wide_;
    Samples frame_quadrature_;
    Samples wide_quadrature_;
    // The narrow points' squared coordinates, weighted by power: of this frame, and summed widely.
    ImagePoints frame_squares_;
    ImagePoints wide_squares_;
    Samples confidence_;  // in each narrow point, from 0 to 1

    RearPresence rear_presence_;
    PairFinder pair_finder_;
    PartialResolver partial_resolver_;
};

}  // namespace upmix
