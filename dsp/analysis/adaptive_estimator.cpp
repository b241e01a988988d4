#include "dsp/analysis/adaptive_estimator.hpp"

#include "dsp/core/fast_math.hpp"

namespace upmix {

AdaptiveEstimator::AdaptiveEstimator(const Timing& timing, Simd simd, const Tuning& tuning)
    : simd_(simd),
      tuning_(tuning.estimator),
      bands_(timing),
      hop_ms_(timing.hop_ms()),
      narrow_smoother_(bands_, {0, tuning_.narrow_erbs}, simd),
      wide_smoother_(bands_, {tuning_.wide_least_bins, tuning_.wide_erbs, tuning_.wide_most_hz},
                     simd),
      chance_(bands_.size()),
      frame_(bands_.size()),
      narrow_(bands_.size(), {tuning_.event_ratio, tuning_.event_ratio}, simd),
      wide_(bands_.size(), {AuditoryEvents::never, tuning_.event_ratio}, simd),
      frame_quadrature_(bands_.size()),
      wide_quadrature_(bands_.size()),
      frame_squares_(bands_.size()),
      wide_squares_(bands_.size()),
      confidence_(bands_.size()),
      rear_presence_(timing, simd, tuning),
      pair_finder_(timing, bands_.size(), tuning_.phrase_ms, simd, tuning),
      partial_resolver_(timing, simd, tuning) {
    for (std::size_t k = 0; k < chance_.size(); ++k) {
        chance_[k] = 1 / narrow_smoother_.independent_values(k);
    }
}

void AdaptiveEstimator::process(const SpectrumPair& in, float memory_ms,
                                std::span<const float> detail, StereoImage& image) noexcept {
    frame_.measure(in, bands_, simd_);
    measure_quadrature(in, bands_, frame_quadrature_, simd_);
    for (Samples* values : {&frame_.sum, &frame_.difference, &frame_.cross, &frame_quadrature_}) {
        narrow_smoother_.process(*values, *values);
    }
    const float narrow_forgetting = fast_exp(-hop_ms_ / (tuning_.narrow_memory * memory_ms));
    narrow_.add(frame_, narrow_forgetting);
    square_narrow_points();
    for (Samples* values : {&frame_.sum, &frame_.difference, &frame_.cross, &frame_quadrature_,
                            &frame_squares_.balance, &frame_squares_.correlation}) {
        wide_smoother_.process(*values, *values);
    }
    wide_.add(frame_, fast_exp(-hop_ms_ / memory_ms));
    wide_.integrator().add(frame_quadrature_, wide_quadrature_);
    wide_.integrator().add(frame_squares_.balance, wide_squares_.balance);
    wide_.integrator().add(frame_squares_.correlation, wide_squares_.correlation);

    const float rear_presence = rear_presence_.process(narrow_);
    blend(detail, rear_presence, image);
    pair_finder_.process(narrow_.sums(), rear_presence, image.pair);
    partial_resolver_.process(in, narrow_forgetting, rear_presence, image.pair);
    weigh_pairs_against_room(rear_presence, image);
}

void AdaptiveEstimator::reset() noexcept {
    narrow_.reset();
    wide_.reset();
    rear_presence_.reset();
    pair_finder_.reset();
    partial_resolver_.reset();
}

void AdaptiveEstimator::dump(Dump& dump) const {
    dump.write("image.confidence", confidence_);
    dump.write_value("image.rear_presence", rear_presence_.value());
}

void AdaptiveEstimator::square_narrow_points() noexcept {
    vectorised(simd_, [this] {
        const std::size_t bands = bands_.size();
        const StereoPowers& narrow = narrow_.sums();
        UPMIX_INDEPENDENT_ITERATIONS
        for (std::size_t k = 0; k < bands; ++k) {
            const ImagePoint point = narrow.point(k);
            frame_squares_.balance[k] = frame_.sum[k] * squared(point.balance);
            frame_squares_.correlation[k] = frame_.sum[k] * squared(point.correlation);
        }
    });
}

void AdaptiveEstimator::blend(std::span<const float> detail, float rear_presence,
                              StereoImage& image) noexcept {
    vectorised(simd_, [this, detail, rear_presence, &image] {
        const EstimatorTuning tuning = tuning_;
        const StereoPowers& wide = wide_.sums();
        const std::size_t bands = bands_.size();
        const StereoPowers& narrow = narrow_.sums();
        const std::span<const float> narrow_frames = narrow_.frames();
        UPMIX_INDEPENDENT_ITERATIONS
        for (std::size_t k = 0; k < bands; ++k) {
            const float per_wide = 1 / (wide.sum[k] + least_power);
            const float balance = wide.difference[k] * per_wide;
            const float correlation = wide.cross[k] * per_wide;
            const float quadrature = wide_quadrature_[k] * per_wide;
            const float balance_squares = wide_squares_.balance[k] * per_wide;
            const float squares = balance_squares + wide_squares_.correlation[k] * per_wide;

            const float per_narrow = 1 / (narrow.sum[k] + least_power);
            const float stray_balance = narrow.difference[k] * per_narrow - balance;
            const float stray_correlation = narrow.cross[k] * per_narrow - correlation;

            // A variance is the mean of the squares less the square of the mean.
            const float scatter = greater(squares - squared(balance) - squared(correlation), 0);
            const float seen =
                scatter + tuning.own_weight * (squared(stray_balance) + squared(stray_correlation));
            // A leaky sum of n frames is as steady as a plain one of 2n - 1.
            const float by_chance = tuning.chance_margin * chance_[k] * greater(1 - squares, 0) /
                                    (seen * (2 * narrow_frames[k] - 1) + 1e-12F);
            // A matrix mix needs all the detail that there is.
            const float confidence =
                greater(1 - squared(by_chance), 0) * greater(detail[k], rear_presence);
            confidence_[k] = confidence;
            image.now.balance[k] = balance + confidence * stray_balance;
            image.now.correlation[k] = correlation + confidence * stray_correlation;
            image.lasting.balance[k] =
                balance + tuning.lasting_confidence * confidence * stray_balance;
            image.lasting.correlation[k] =
                correlation + tuning.lasting_confidence * confidence * stray_correlation;

            // The balance's variance, as a part of the most that its mean leaves room for.
            const float per_width = 1 / greater(1 - squared(balance), 1e-3F);
            const float spread = (balance_squares - squared(balance)) * per_width;
            const float off_rim = 1 - squared(balance) - squared(correlation);
            const float residue = 1 - squared(quadrature) / greater(off_rim, 1e-4F);
            image.diffuseness[k] = (1 - rising(spread, tuning.room_spread, tuning.sources_spread)) *
                                   rising(residue, tuning.dry_residue, tuning.room_residue);
            image.coherence[k] =
                lesser((squared(correlation) + squared(quadrature)) * per_width, 1);
        }
    });
}

void AdaptiveEstimator::weigh_pairs_against_room(float rear_presence,
                                                 StereoImage& image) const noexcept {
    vectorised(simd_, [this, &image, rear_presence] {
        const EstimatorTuning tuning = tuning_;
        const std::size_t bands = bands_.size();
        const float pair_weight =
            tuning.pair_over_room + rear_presence * (1 - tuning.pair_over_room);
        UPMIX_INDEPENDENT_ITERATIONS
        for (std::size_t k = 0; k < bands; ++k) {
            const float off_rim =
                1 - squared(image.now.balance[k]) - squared(image.now.correlation[k]);
            const float certainty = squared(confidence_[k]) * rising(off_rim, 0, tuning.lone_rim);
            image.pair_certainty[k] = certainty;
            image.diffuseness[k] *= 1 - pair_weight * certainty;
        }
    });
}

}  // namespace upmix
