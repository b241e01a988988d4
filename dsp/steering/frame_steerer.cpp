#include "dsp/steering/frame_steerer.hpp"

#include <utility>

#include "dsp/analysis/adaptive_estimator.hpp"
#include "dsp/analysis/band_estimator.hpp"
#include "dsp/steering/centre_scaler.hpp"
#include "dsp/steering/correlation_decoder.hpp"

namespace upmix {
namespace {

/// Comparable to the patent's 46 bands of half a critical band.
constexpr Bandwidth half_critical_band{.least_bins = 0.8F, .erbs = 0.3F, .most_hz = 600};

/// Gains that vary over less than this ring for more than a millisecond around an attack.
constexpr float attack_band_hz = 300.0F;

}  // namespace

FrameSteerer FrameSteerer::for_steady_sound(const Timing& timing, Steering steering, Simd simd) {
    if (steering == Steering::correlation) {
        return {Bands(timing).size(),
                std::make_unique<BandEstimator>(timing, half_critical_band, simd),
                decode_by_correlation, simd};
    }
    return {Bands(timing).size(), std::make_unique<AdaptiveEstimator>(timing, simd), decode_primary,
            simd};
}

FrameSteerer FrameSteerer::for_attacks(const Timing& timing, Simd simd) {
    const Bandwidth bands{attack_band_hz / timing.bin_hz(), 1, 2 * attack_band_hz};
    return {Bands(timing).size(), std::make_unique<BandEstimator>(timing, bands, simd),
            decode_primary, simd};
}

FrameSteerer::FrameSteerer(std::size_t bands, std::unique_ptr<ImageEstimator> estimator,
                           Decoder decoder, Simd simd)
    : simd_(simd),
      estimator_(std::move(estimator)),
      decoder_(decoder),
      image_(bands),
      centre_shares_(bands),
      mix_(bands) {}

void FrameSteerer::steer(const SpectrumPair& in, const CentreParameters& centre,
                         const Routing& routing) noexcept {
    estimator_->process(in, centre.time_ms, image_);
    find_centre_shares(image_, centre, centre_shares_, simd_);
    decoder_(image_, centre_shares_, routing, mix_, simd_);
    if (centre.attenuation > 0) {
        attenuate_centre(image_, centre, mix_, simd_);
    }
}

}  // namespace upmix
