#include "dsp/analysis/image_estimator.hpp"

#include "dsp/analysis/adaptive_estimator.hpp"
#include "dsp/analysis/band_estimator.hpp"

namespace upmix {

std::unique_ptr<ImageEstimator> make_estimator(Resolution resolution, const Timing& timing,
                                               Simd simd, const Tuning& tuning) {
    if (resolution == Resolution::adaptive) {
        return std::make_unique<AdaptiveEstimator>(timing, simd, tuning);
    }
    const float attack_hz = tuning.estimator.attack_band_hz;
    const Bandwidth for_attacks{attack_hz / timing.bin_hz(), 1, 2 * attack_hz};
    const Bandwidth auditory{tuning.estimator.band_least_bins, tuning.estimator.band_erbs,
                             tuning.estimator.band_most_hz};
    return std::make_unique<BandEstimator>(
        timing, resolution == Resolution::attack ? for_attacks : auditory, simd, tuning);
}

}  // namespace upmix
