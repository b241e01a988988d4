#pragma once

#include <complex>
#include <cstddef>
#include <cstdint>
#include <span>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/transform/spectrum.hpp"
#include "dsp/transform/split_fft.hpp"

namespace upmix {

/// A `SplitFft` between two arrays of `std::complex` that it owns: more convenient, and slower.
class Fft {
public:
    enum class Direction : std::uint8_t { forward, inverse };

    Fft(std::size_t size, Direction direction, Simd simd = best_simd());

    [[nodiscard]] std::size_t size() const noexcept { return input_.size(); }
    /// `run` leaves it as it is.
    [[nodiscard]] std::span<std::complex<float>> input() noexcept { return input_; }
    [[nodiscard]] std::span<const std::complex<float>> output() const noexcept { return output_; }
    void run() noexcept;

private:
    Direction direction_;
    AlignedVector<std::complex<float>> input_;
    AlignedVector<std::complex<float>> output_;
    Spectrum parts_;
    SplitFft fft_;
};

/// Real and imaginary parts in turn. Loops over these vectorise; loops over `std::complex` do not.
[[nodiscard]] inline float* interleaved(std::span<std::complex<float>> values) noexcept {
    return reinterpret_cast<float*>(values.data());
}
[[nodiscard]] inline const float* interleaved(
    std::span<const std::complex<float>> values) noexcept {
    return reinterpret_cast<const float*>(values.data());
}

}  // namespace upmix
