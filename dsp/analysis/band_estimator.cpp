#include "dsp/analysis/band_estimator.hpp"

#include "dsp/core/fast_math.hpp"
#include "dsp/core/units.hpp"

namespace upmix {

BandEstimator::BandEstimator(const Timing& timing, const Bandwidth& bandwidth, Simd simd,
                             const Tuning& tuning)
    : simd_(simd),
      bands_(timing),
      hop_ms_(timing.hop_ms()),
      smoother_(bands_, bandwidth, simd),
      frame_(bands_.size()),
      smoothed_(bands_.size(), {tuning.estimator.event_ratio, tuning.estimator.event_ratio}, simd),
      frame_quadrature_(bands_.size()),
      quadrature_(bands_.size()) {}

void BandEstimator::process(const SpectrumPair& in, float memory_ms,
                            std::span<const float> /*detail*/, StereoImage& image) noexcept {
    frame_.measure(in, bands_, simd_);
    measure_quadrature(in, bands_, frame_quadrature_, simd_);
    for (Samples* values : {&frame_.sum, &frame_.difference, &frame_.cross, &frame_quadrature_}) {
        smoother_.process(*values, *values);
    }
    smoothed_.add(frame_, forgetting_factor(hop_ms_, memory_ms));
    smoothed_.integrator().add(frame_quadrature_, quadrature_);

    vectorised(simd_, [&] {
        const std::size_t bands = bands_.size();
        const StereoPowers& sums = smoothed_.sums();
#pragma omp simd
        for (std::size_t k = 0; k < bands; ++k) {
            const float scale = 1 / (sums.sum[k] + least_power);
            const float balance = sums.difference[k] * scale;
            const float correlation = sums.cross[k] * scale;
            const float cross = squared(correlation) + squared(quadrature_[k] * scale);
            image.now.balance[k] = image.lasting.balance[k] = balance;
            image.now.correlation[k] = image.lasting.correlation[k] = correlation;
            const float coherence = lesser(cross / greater(1 - squared(balance), 1e-6F), 1);
            image.coherence[k] = coherence;
            image.diffuseness[k] = 1 - coherence;
        }
    });
}

void BandEstimator::reset() noexcept {
    smoothed_.reset();
}

}  // namespace upmix
