#pragma once

#include <complex>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

#include "dsp/core/samples.hpp"

namespace upmix {

/// An unnormalised complex transform from its own input array to its own output array, on KissFFT
/// or FFTW as the build chose. `run` never allocates if the size has no prime factor above 5.
class Fft {
public:
    enum class Direction : std::uint8_t { forward, inverse };

    Fft(std::size_t size, Direction direction);

    [[nodiscard]] std::size_t size() const noexcept { return input_.size(); }
    /// `run` leaves it as it is.
    [[nodiscard]] std::span<std::complex<float>> input() noexcept { return input_; }
    [[nodiscard]] std::span<const std::complex<float>> output() const noexcept { return output_; }
    void run() noexcept;

    [[nodiscard]] static std::string_view back_end() noexcept;

private:
    AlignedVector<std::complex<float>> input_;
    AlignedVector<std::complex<float>> output_;
    std::unique_ptr<void, void (*)(void*)> plan_;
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
