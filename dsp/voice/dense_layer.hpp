#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/levels.hpp"
#include "dsp/voice/int8_matrix.hpp"

namespace upmix::voice {

/// A fully connected layer. Its weights have 8 bits, and a scale for each output, because a live
/// callback finds the caches cold and fetching them is most of its cost. Each input vector is
/// rounded to 16 bits of its own peak.
template <std::size_t Inputs, std::size_t Outputs>
struct DenseLayer {
    static constexpr std::size_t file_words = Outputs * (Inputs / 4 + 2);
    static_assert(Inputs % 4 == 0 && Inputs <= int8_matrix::most_columns);
    static_assert(Outputs % int8_matrix::block_rows == 0);

    /// `in` is finite. Meant to be inlined into a kernel for `simd`.
    void apply(Simd simd, const std::array<float, Inputs>& in,
               std::array<float, Outputs>& out) const noexcept {
        const float peak = greater(peak_of(in, simd), least_peak);
        const float step = peak / int8_matrix::largest_value;
        const float per_step = int8_matrix::largest_value / peak;
        std::array<std::int16_t, Inputs> values;
#pragma omp simd
        for (std::size_t n = 0; n < Inputs; ++n) {
            values[n] =
                static_cast<std::int16_t>(std::bit_cast<std::int32_t>(in[n] * per_step + rounder));
        }
        std::array<std::int32_t, Outputs> sums;
        int8_matrix::multiply(weights, values, sums, simd);
#pragma omp simd
        for (std::size_t n = 0; n < Outputs; ++n) {
            out[n] = static_cast<float>(sums[n]) * step * scales[n] + bias[n];
        }
    }

    alignas(64) std::array<std::int8_t, Outputs * Inputs> weights;  ///< By `int8_matrix::index`.
    std::array<float, Outputs> scales;
    std::array<float, Outputs> bias;

private:
    /// A float this large has no fraction, so adding it leaves a rounded integer in the low bits.
    static constexpr float rounder = 0x1.8p23F;
    static constexpr float least_peak = 1e-6F;  // keeps an input of zeros from dividing by zero
};

}  // namespace upmix::voice
