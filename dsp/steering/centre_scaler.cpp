#include "dsp/steering/centre_scaler.hpp"

#include "dsp/steering/centre_curves.hpp"

namespace upmix {
namespace {

float ratio_at(float balance, float correlation, float exponent) noexcept {
    return downmix_ratio(0.5F * (1 + balance), 0.5F * (1 - balance), greater(1 + correlation, 0),
                         exponent);
}

void find_shares(std::span<const float> balances, std::span<const float> correlations,
                 const CentreParameters& parameters, std::span<float> shares, Simd simd) noexcept {
    vectorised(simd, [=, p = parameters] {
        const std::size_t bands = shares.size();
        if (p.diffuseness == 0 && p.impact == 1) {
            // The same without a power: the ratio is 1 / (1 + correlation) and the floor a half.
#pragma omp simd
            for (std::size_t k = 0; k < bands; ++k) {
                const float ratio = 1 / (1 + clamped(correlations[k], 0, 1));
                shares[k] = 2 * centredness(ratio, p.curve) - 1;
            }
            return;
        }
        const float exponent = ratio_exponent(p.diffuseness);
#pragma omp simd
        for (std::size_t k = 0; k < bands; ++k) {
            shares[k] =
                centre_share(ratio_at(balances[k], correlations[k], exponent), p.impact, p.curve);
        }
    });
}

}  // namespace

void find_centre_shares(const StereoImage& image, const CentreParameters& parameters,
                        CentreShares& shares, Simd simd) noexcept {
    find_shares(image.now.balance, image.now.correlation, parameters, shares.of_point, simd);
    // Without any anti-phase partner, the centre's power would be the band's correlation.
    find_shares(image.now.balance, image.pair[main_centre], parameters, shares.of_pair, simd);
}

void attenuate_centre(const StereoImage& image, const CentreParameters& parameters, FrameMix& mix,
                      Simd simd) noexcept {
    vectorised(simd, [&image, p = parameters, &mix] {
        const std::size_t bands = image.size();
        const float exponent = ratio_exponent(p.diffuseness);
        UPMIX_INDEPENDENT_ITERATIONS
        for (std::size_t k = 0; k < bands; ++k) {
            const float gain =
                attenuation_gain(ratio_at(image.now.balance[k], image.now.correlation[k], exponent),
                                 p.attenuation, p.curve);
            mix.fronts.scale(k, gain);
            mix.centre.scale(k, gain);
            mix.surrounds.scale(k, gain);
            mix.ambience.scale(k, gain);
        }
    });
}

}  // namespace upmix
