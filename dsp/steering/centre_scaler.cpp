#include "dsp/steering/centre_scaler.hpp"

#include "dsp/steering/centre_curves.hpp"

namespace upmix {
namespace {

float ratio_at(const StereoImage& image, std::size_t band, float exponent) noexcept {
    const float balance = image.now.balance[band];
    return downmix_ratio(0.5F * (1 + balance), 0.5F * (1 - balance),
                         greater(1 + image.now.correlation[band], 0), exponent);
}

}  // namespace

void find_centre_shares(const StereoImage& image, const CentreParameters& parameters,
                        std::span<float> shares, Simd simd) noexcept {
    vectorised(simd, [&image, p = parameters, shares] {
        const std::size_t bands = image.size();
        if (p.diffuseness == 0 && p.impact == 1) {
            // The same without a power: the ratio is 1 / (1 + correlation) and the floor a half.
#pragma omp simd
            for (std::size_t k = 0; k < bands; ++k) {
                const float ratio = 1 / (1 + clamped(image.now.correlation[k], 0, 1));
                shares[k] = 2 * centredness(ratio, p.curve) - 1;
            }
            return;
        }
        const float exponent = ratio_exponent(p.diffuseness);
#pragma omp simd
        for (std::size_t k = 0; k < bands; ++k) {
            shares[k] = centre_share(ratio_at(image, k, exponent), p.impact, p.curve);
        }
    });
}

void attenuate_centre(const StereoImage& image, const CentreParameters& parameters, FrameMix& mix,
                      Simd simd) noexcept {
    vectorised(simd, [&image, p = parameters, &mix] {
        const std::size_t bands = image.size();
        const float exponent = ratio_exponent(p.diffuseness);
        UPMIX_INDEPENDENT_ITERATIONS
        for (std::size_t k = 0; k < bands; ++k) {
            const float gain =
                attenuation_gain(ratio_at(image, k, exponent), p.attenuation, p.curve);
            mix.fronts.scale(k, gain);
            mix.centre.scale(k, gain);
            mix.surrounds.scale(k, gain);
            mix.ambience.scale(k, gain);
        }
    });
}

}  // namespace upmix
