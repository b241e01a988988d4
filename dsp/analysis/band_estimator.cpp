#include "dsp/analysis/band_estimator.hpp"

#include "dsp/core/fast_math.hpp"
#include "dsp/core/units.hpp"

namespace upmix {

BandEstimator::BandEstimator(const Timing& timing, const Bandwidth& bandwidth, Simd simd)
    : simd_(simd),
      bands_(timing),
      hop_ms_(timing.hop_ms()),
      smoother_(bands_, bandwidth, simd),
      frame_(bands_.size()),
      integrator_(bands_.size(), simd),
      frame_quadrature_(bands_.size()),
      quadrature_(bands_.size()) {}

void BandEstimator::process(const SpectrumPair& in, float memory_ms, StereoImage& image) noexcept {
    frame_.measure(in, bands_, simd_);
    measure_quadrature(in, bands_, frame_quadrature_, simd_);
    for (Samples* values : {&frame_.sum, &frame_.difference, &frame_.cross, &frame_quadrature_}) {
        smoother_.process(*values, *values);
    }
    integrator_.add(frame_, retention(hop_ms_, memory_ms));
    integrator_.add_also(frame_quadrature_, quadrature_);

    vectorised(simd_, [&] {
        const std::size_t bands = bands_.size();
        const StereoPowers& sums = integrator_.sums();
#pragma omp simd
        for (std::size_t k = 0; k < bands; ++k) {
            const float scale = 1 / (sums.sum[k] + least_power);
            const float balance = sums.difference[k] * scale;
            const float correlation = sums.cross[k] * scale;
            const float cross = squared(correlation) + squared(quadrature_[k] * scale);
            image.now.balance[k] = image.lasting.balance[k] = balance;
            image.now.correlation[k] = image.lasting.correlation[k] = correlation;
            image.diffuseness[k] = greater(1 - cross / greater(1 - squared(balance), 1e-6F), 0);
        }
    });
}

void BandEstimator::reset() noexcept {
    integrator_.reset();
    clear(quadrature_);
}

}  // namespace upmix
