#include "dsp/analysis/adaptive_estimator.hpp"

#include "dsp/core/fast_math.hpp"
#include "dsp/core/units.hpp"

namespace upmix {
namespace {

/// Narrower parts close partials better, and takes more of a room for sources.
constexpr Bandwidth narrow_band{.least_bins = 0.15F, .erbs = 0.055F, .most_hz = 30};
/// The narrow average's time constant, as a part of the wide one's.
constexpr float narrow_memory = 0.125F;
/// Wider flutters less, and lets a source's reverb pass for more of that source.
constexpr Bandwidth wide_band{.least_bins = 5, .erbs = 1.2F, .most_hz = 300};
/// The drop in power at which the wide average forgets. Less frees a quiet scene from the loud one
/// before it sooner, and loses track of a source in its pauses.
constexpr float wide_fall = 15.0F;

/// How many times chance the narrow points must stray before they are trusted at all.
/// More flutters less on noise, and separates less.
constexpr float chance_margin = 3.5F;
/// The say that a point has against its neighbours, so that a weak source in noise is found.
constexpr float own_evidence = 0.65F;
/// How far the lasting point follows the narrow one. More keeps dialogue out of the surrounds, and
/// lets the dry sound of a reverberant recording into them.
constexpr float lasting_trust = 0.65F;

/// Up to the first spread all is room, and from the second all is sources. Higher fills the
/// surrounds more, with reverb and with instruments alike.
constexpr float room_spread = 0.07F;
constexpr float sources_spread = 0.24F;

/// How long a band remembers who sounded in it: about one phrase.
constexpr float phrase_ms = 1500.0F;
/// A point this near the rim is a lone source, which is panned rather than parted.
constexpr float lone_rim = 0.01F;
/// In plain stereo, how much a room counts against a pair of sources. Less flutters more.
constexpr float room_over_pair = 0.35F;
/// And how much a pair counts against a room. More keeps sources out of the surrounds, and reverb.
/// Where there are matrix surrounds, the pair wins outright.
constexpr float pair_over_room = 0.27F;

}  // namespace

AdaptiveEstimator::AdaptiveEstimator(const Timing& timing, Simd simd)
    : simd_(simd),
      bands_(timing),
      hop_ms_(timing.hop_ms()),
      narrow_smoother_(bands_, narrow_band, simd),
      wide_smoother_(bands_, wide_band, simd),
      chance_(bands_.size()),
      frame_(bands_.size()),
      narrow_(bands_.size(), simd),
      wide_(bands_.size()),
      wide_frames_(bands_.size()),
      frame_squares_(bands_.size()),
      wide_squares_(bands_.size()),
      trust_(bands_.size()),
      rear_presence_(timing, simd),
      pair_finder_(timing, bands_.size(), phrase_ms, simd),
      partial_resolver_(timing, simd) {
    for (std::size_t k = 0; k < chance_.size(); ++k) {
        chance_[k] = 1 / narrow_smoother_.independent_values(k);
    }
}

void AdaptiveEstimator::process(const SpectrumPair& in, float memory_ms,
                                StereoImage& image) noexcept {
    frame_.measure(in, bands_, simd_);
    for (Samples* values : {&frame_.sum, &frame_.difference, &frame_.cross}) {
        narrow_smoother_.process(*values, *values);
    }
    const float narrow_retention = retention(hop_ms_, narrow_memory * memory_ms);
    narrow_.add(frame_, narrow_retention);
    square_narrow_points();
    for (Samples* values : {&frame_.sum, &frame_.difference, &frame_.cross, &frame_squares_.balance,
                            &frame_squares_.correlation}) {
        wide_smoother_.process(*values, *values);
    }
    blend(retention(hop_ms_, memory_ms), image);

    const float rear_presence = rear_presence_.process(narrow_);
    pair_finder_.process(narrow_.sums(), rear_presence, image.pair);
    partial_resolver_.process(in, narrow_retention, rear_presence, image.pair);
    weigh_pairs_against_room(rear_presence, image);
}

void AdaptiveEstimator::reset() noexcept {
    narrow_.reset();
    wide_.clear();
    clear(wide_frames_);
    clear(wide_squares_.balance);
    clear(wide_squares_.correlation);
    rear_presence_.reset();
    pair_finder_.reset();
    partial_resolver_.reset();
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

void AdaptiveEstimator::blend(float wide_retention, StereoImage& image) noexcept {
    vectorised(simd_, [this, &image, wide_retention] {
        const std::size_t bands = bands_.size();
        const StereoPowers& narrow = narrow_.sums();
        const std::span<const float> narrow_frames = narrow_.frames();
#pragma omp simd
        for (std::size_t k = 0; k < bands; ++k) {
            const float level =
                squared(lesser(frame_.sum[k] * wide_frames_[k] / (wide_.sum[k] + least_power), 1));
            const float keep = wide_retention * level / (level + 1 / squared(wide_fall));
            wide_frames_[k] = keep * wide_frames_[k] + 1;
            const auto leak = [keep, k](Samples& sum, const Samples& frame) {
                return sum[k] = keep * sum[k] + frame[k];
            };
            const float per_wide = 1 / (leak(wide_.sum, frame_.sum) + least_power);
            const float balance = leak(wide_.difference, frame_.difference) * per_wide;
            const float correlation = leak(wide_.cross, frame_.cross) * per_wide;
            const float balance_squares =
                leak(wide_squares_.balance, frame_squares_.balance) * per_wide;
            const float squares =
                balance_squares +
                leak(wide_squares_.correlation, frame_squares_.correlation) * per_wide;

            const float per_narrow = 1 / (narrow.sum[k] + least_power);
            const float stray_balance = narrow.difference[k] * per_narrow - balance;
            const float stray_correlation = narrow.cross[k] * per_narrow - correlation;

            // A variance is the mean of the squares less the square of the mean.
            const float scatter = greater(squares - squared(balance) - squared(correlation), 0);
            const float seen =
                scatter + own_evidence * (squared(stray_balance) + squared(stray_correlation));
            // A leaky sum of n frames is as steady as a plain one of 2n - 1.
            const float doubt = chance_margin * chance_[k] * greater(1 - squares, 0) /
                                (seen * (2 * narrow_frames[k] - 1) + 1e-12F);
            const float trust = greater(1 - squared(doubt), 0);
            trust_[k] = trust;
            image.now.balance[k] = balance + trust * stray_balance;
            image.now.correlation[k] = correlation + trust * stray_correlation;
            image.lasting.balance[k] = balance + lasting_trust * trust * stray_balance;
            image.lasting.correlation[k] = correlation + lasting_trust * trust * stray_correlation;

            // The balance's variance, as a part of the most that its mean leaves room for.
            const float spread =
                (balance_squares - squared(balance)) / greater(1 - squared(balance), 1e-3F);
            image.diffuseness[k] = 1 - rising(spread, room_spread, sources_spread);
        }
    });
}

void AdaptiveEstimator::weigh_pairs_against_room(float rear_presence,
                                                 StereoImage& image) const noexcept {
    vectorised(simd_, [this, &image, rear_presence] {
        const std::size_t bands = bands_.size();
        const float room_weight = room_over_pair * (1 - rear_presence);
        const float pair_weight = pair_over_room + rear_presence * (1 - pair_over_room);
#pragma omp simd
        for (std::size_t k = 0; k < bands; ++k) {
            const float off_rim =
                1 - squared(image.now.balance[k]) - squared(image.now.correlation[k]);
            const float certainty = squared(trust_[k]) * rising(off_rim, 0, lone_rim) *
                                    (1 - room_weight * image.diffuseness[k]);
            image.pair_certainty[k] = certainty;
            image.diffuseness[k] *= 1 - pair_weight * certainty;
        }
    });
}

}  // namespace upmix
