#include "dsp/analysis/frequency_smoother.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/units.hpp"

namespace upmix {
namespace {

/// At this weight a pass has a null where the next, twice as wide, lets everything through.
constexpr float full_weight = 0.25F;
constexpr std::size_t floats_per_line = 16;

/// Glasberg and Moore's equivalent rectangular bandwidth.
float erb_hz(float hz) noexcept {
    return 24.7F + 0.108F * hz;
}

std::size_t whole_lines(std::size_t floats) noexcept {
    return (floats + floats_per_line - 1) / floats_per_line * floats_per_line;
}

}  // namespace

FrequencySmoother::FrequencySmoother(const Bands& bands, const Bandwidth& bandwidth, Simd simd)
    : simd_(simd), deviation_(bands.size()) {
    for (std::size_t k = 0; k < bands.size(); ++k) {
        const float hz = std::min(bandwidth.erbs * erb_hz(bands.centre_hz(k)), bandwidth.most_hz);
        const auto width = static_cast<float>(bands.bins_in(k));
        const float own_variance = (squared(width) - 1) / 12;
        deviation_[k] =
            std::max({bandwidth.least_bins, hz / bands.bin_hz(), std::sqrt(own_variance)});
        // The variances of the passes add up.
        float missing = greater(squared(deviation_[k]) - own_variance, 0) / squared(width);
        for (std::size_t pass = 0; pass == 0 || missing > 1e-3F; ++pass) {
            if (pass == weights_.size()) {
                weights_.emplace_back(bands.size());
            }
            const float variance_per_weight = 2 * squared(static_cast<float>(1U << pass));
            weights_[pass][k] = std::min(full_weight, missing / variance_per_weight);
            missing -= weights_[pass][k] * variance_per_weight;
        }
    }
    margin_ = whole_lines(std::size_t{1} << (weights_.size() - 1));
    scratch_.resize(2 * (whole_lines(bands.size()) + 2 * margin_));
}

void FrequencySmoother::process(std::span<const float> in, std::span<float> out) noexcept {
    vectorised(simd_, [&] {
        // Beyond either end lie zeros. They scale all statistics alike, so ratios are unharmed.
        const std::size_t bands = in.size();
        float* source = scratch_.data() + margin_;
        float* spare = source + scratch_.size() / 2;
        std::copy(in.begin(), in.end(), source);
        for (std::size_t pass = 0; pass < weights_.size(); ++pass) {
            const float* weight = weights_[pass].data();
            const float* below = source - (std::size_t{1} << pass);
            const float* above = source + (std::size_t{1} << pass);
            float* target = pass + 1 == weights_.size() ? out.data() : spare;
#pragma GCC unroll 4
            UPMIX_INDEPENDENT_ITERATIONS
            for (std::size_t k = 0; k < bands; ++k) {
                target[k] = source[k] + weight[k] * (below[k] + above[k] - 2 * source[k]);
            }
            std::swap(source, spare);
        }
    });
}

float FrequencySmoother::independent_values(std::size_t band) const noexcept {
    // A Gaussian kernel spans 2 sqrt(pi) deviations; the window ties about 1.5 bins together.
    constexpr float bins_per_value = 1.5F;
    return std::hypot(1.0F, 2 * std::sqrt(pi) * deviation_[band] / bins_per_value);
}

}  // namespace upmix
