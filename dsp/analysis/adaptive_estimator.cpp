#include "dsp/analysis/adaptive_estimator.hpp"

#include "dsp/core/units.hpp"

namespace upmix {
namespace {

// The narrow average. Smaller parts close partials better, and takes more of a room for sources.
constexpr float narrow_bins = 0.136F;
constexpr float narrow_erbs = 0.212F;
constexpr float narrow_hz = 150.0F;
/// Its time constant, as a part of the wide one's.
constexpr float narrow_memory = 0.173F;

// The wide average. Larger flutters less, and lets a source's reverb pass for more of that source.
constexpr float wide_bins = 7.5F;
constexpr float wide_erbs = 1.4F;
constexpr float wide_hz = 600.0F;

/// How many times chance the narrow points must stray before they are trusted at all.
/// More flutters less on noise, and separates less.
constexpr float chance_margin = 2.21F;
/// The say that a point has against its neighbours, so that a weak source in noise is found.
constexpr float own_evidence = 0.475F;

}  // namespace

AdaptiveEstimator::AdaptiveEstimator(const Timing& timing, Simd simd)
    : simd_(simd),
      hop_ms_(timing.hop_ms()),
      narrow_smoother_(timing.bins(), timing.bin_hz(), {narrow_bins, narrow_erbs, narrow_hz}, simd),
      wide_smoother_(timing.bins(), timing.bin_hz(), {wide_bins, wide_erbs, wide_hz}, simd),
      chance_(timing.bins()),
      frame_(timing.bins()),
      narrow_(timing.bins(), simd),
      wide_(timing.bins()),
      frame_radius_(timing.bins()),
      wide_radius_(timing.bins()) {
    for (std::size_t k = 0; k < chance_.size(); ++k) {
        chance_[k] = 1 / narrow_smoother_.independent_values(k);
    }
}

void AdaptiveEstimator::process(const SpectrumPair& in, float memory_ms,
                                StereoImage& image) noexcept {
    frame_.measure(in, simd_);
    for (Samples* values : {&frame_.sum, &frame_.difference, &frame_.cross}) {
        narrow_smoother_.process(*values, *values);
    }
    narrow_.add(frame_, retention(hop_ms_, narrow_memory * memory_ms));
    measure_radius();
    for (Samples* values : {&frame_.sum, &frame_.difference, &frame_.cross, &frame_radius_}) {
        wide_smoother_.process(*values, *values);
    }
    blend(retention(hop_ms_, memory_ms), image);
}

void AdaptiveEstimator::reset() noexcept {
    narrow_.reset();
    wide_.clear();
    clear(wide_radius_);
}

void AdaptiveEstimator::measure_radius() noexcept {
    vectorised(simd_, [this] {
        const std::size_t bins = chance_.size();
        const StereoPowers& narrow = narrow_.sums();
#pragma omp simd
        for (std::size_t k = 0; k < bins; ++k) {
            const float scale = 1 / (narrow.sum[k] + least_power);
            frame_radius_[k] = frame_.sum[k] * (squared(narrow.difference[k] * scale) +
                                                squared(narrow.cross[k] * scale));
        }
    });
}

void AdaptiveEstimator::blend(float wide_retention, StereoImage& image) noexcept {
    vectorised(simd_, [this, &image, keep = wide_retention] {
        const std::size_t bins = chance_.size();
        const StereoPowers& narrow = narrow_.sums();
        const std::span<const float> narrow_frames = narrow_.frames();
#pragma omp simd
        for (std::size_t k = 0; k < bins; ++k) {
            wide_.sum[k] = keep * wide_.sum[k] + frame_.sum[k];
            wide_.difference[k] = keep * wide_.difference[k] + frame_.difference[k];
            wide_.cross[k] = keep * wide_.cross[k] + frame_.cross[k];
            wide_radius_[k] = keep * wide_radius_[k] + frame_radius_[k];

            const float per_wide = 1 / (wide_.sum[k] + least_power);
            const float balance = wide_.difference[k] * per_wide;
            const float correlation = wide_.cross[k] * per_wide;
            const float mean_radius = wide_radius_[k] * per_wide;
            const float diffuseness = greater(1 - mean_radius, 0);

            const float per_narrow = 1 / (narrow.sum[k] + least_power);
            const float stray_balance = narrow.difference[k] * per_narrow - balance;
            const float stray_correlation = narrow.cross[k] * per_narrow - correlation;

            // A variance is the mean of the squares less the square of the mean.
            const float scatter = greater(mean_radius - squared(balance) - squared(correlation), 0);
            const float seen =
                scatter + own_evidence * (squared(stray_balance) + squared(stray_correlation));
            // A leaky sum of n frames is as steady as a plain one of 2n - 1.
            const float doubt = chance_margin * chance_[k] * diffuseness /
                                (seen * (2 * narrow_frames[k] - 1) + 1e-12F);
            const float trust = greater(1 - squared(doubt), 0);

            image.balance[k] = balance + trust * stray_balance;
            image.correlation[k] = correlation + trust * stray_correlation;
            image.diffuseness[k] = diffuseness;
        }
    });
}

}  // namespace upmix
