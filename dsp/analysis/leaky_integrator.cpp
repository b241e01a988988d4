#include "dsp/analysis/leaky_integrator.hpp"

#include "dsp/core/fast_math.hpp"

namespace upmix {

LeakyIntegrator::LeakyIntegrator(std::size_t bands, AuditoryEvents events, Simd simd)
    : simd_(simd), events_(events), frames_(bands), forgetting_(bands) {}

void LeakyIntegrator::add_power(std::span<const float> power, std::span<float> sum,
                                float forgetting) noexcept {
    vectorised(simd_, [this, power, sum, forgetting] {
        const std::size_t bands = frames_.size();
        const float per_rise = 1 / events_.rise;
        const float per_fall_squared = 1 / squared(events_.fall);
#pragma omp simd
        for (std::size_t k = 0; k < bands; ++k) {
            const float change = power[k] * frames_[k] / (sum[k] + least_power);
            const float x = squared(lesser(change, 1e6F));
            // forgetting / (1 + (change / rise)^2 + (fall * change)^-2), with one division.
            const float kept = forgetting * x / (x + squared(x * per_rise) + per_fall_squared);
            forgetting_[k] = kept;
            frames_[k] = kept * frames_[k] + 1;
            sum[k] = kept * sum[k] + power[k];
        }
    });
}

void LeakyIntegrator::add(std::span<const float> statistic, std::span<float> sum) const noexcept {
    vectorised(simd_, [this, statistic, sum] {
        const std::size_t bands = forgetting_.size();
#pragma omp simd
        for (std::size_t k = 0; k < bands; ++k) {
            sum[k] = forgetting_[k] * sum[k] + statistic[k];
        }
    });
}

}  // namespace upmix
