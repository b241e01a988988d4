#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "dsp/analysis/bands.hpp"
#include "dsp/analysis/image_point.hpp"
#include "dsp/core/fast_math.hpp"
#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/core/vectors.hpp"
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

/// The `sum`, `difference` and `cross` of a vector of bins.
template <typename Floats>
[[nodiscard]] std::array<Floats, 3> stereo_powers(const Complexes<Floats>& left,
                                                  const Complexes<Floats>& right) noexcept {
    const Floats left_power = left.re * left.re + left.im * left.im;
    const Floats right_power = right.re * right.re + right.im * right.im;
    return {left_power + right_power, left_power - right_power,
            2 * (left.re * right.re + left.im * right.im)};
}

/// Twice the imaginary cross-power of each band.
void measure_quadrature(const SpectrumPair& in, const Bands& bands, std::span<float> out,
                        Simd simd) noexcept;

}  // namespace upmix
