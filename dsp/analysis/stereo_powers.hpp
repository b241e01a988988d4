#pragma once

#include <cstddef>
#include <span>

#include "dsp/analysis/bands.hpp"
#include "dsp/analysis/image_point.hpp"
#include "dsp/core/fast_math.hpp"
#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/transform/spectrum.hpp"

namespace upmix {

/// The second-order statistics of each band, before they are divided by the power.
struct StereoPowers {
    explicit StereoPowers(std::size_t bands) : sum(bands), difference(bands), cross(bands) {}

    void measure(const SpectrumPair& in, const Bands& bands, Simd simd) noexcept;
    void clear() noexcept;

    [[nodiscard]] ImagePoint point(std::size_t band) const noexcept {
        const float scale = 1 / (sum[band] + least_power);
        return {difference[band] * scale, cross[band] * scale};
    }

    Samples sum;         ///< Of the left and right powers.
    Samples difference;  ///< Left less right.
    Samples cross;       ///< Twice the real cross-power.
};

/// Twice the imaginary cross-power of each band.
void measure_quadrature(const SpectrumPair& in, const Bands& bands, std::span<float> out,
                        Simd simd) noexcept;

}  // namespace upmix
