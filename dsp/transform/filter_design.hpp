#pragma once

#include <complex>
#include <cstddef>
#include <span>
#include <vector>

#include "dsp/transform/spectrum.hpp"
#include "dsp/transform/split_fft.hpp"

// Steps for designing filters when a stage is built. They all allocate.
namespace upmix {

/// The bins of a real filter from 0 Hz to Nyquist.
using FrequencyResponse = std::vector<std::complex<float>>;

/// Of `taps`, padded with zeros to an even `size`.
[[nodiscard]] FrequencyResponse frequency_response(std::span<const float> taps, std::size_t size);
[[nodiscard]] std::vector<float> impulse_response(const FrequencyResponse& bins);

/// The causal filter with the least delay that has these positive gains, from 0 Hz to Nyquist.
[[nodiscard]] FrequencyResponse minimum_phase(std::span<const float> gains);

/// Those three, for many filters of one size. Planning a transform costs several times as much as
/// running it.
class DesignFft {
public:
    explicit DesignFft(std::size_t size) : fft_(size, best_simd()), points_(size) {}

    [[nodiscard]] FrequencyResponse frequency_response(std::span<const float> taps);
    [[nodiscard]] std::vector<float> impulse_response(const FrequencyResponse& bins);
    [[nodiscard]] FrequencyResponse minimum_phase(std::span<const float> gains);

private:
    SplitFft fft_;
    Spectrum points_;
};

/// Cuts `taps` to `length`, of which the last `fade` fall smoothly to zero.
void truncate_with_fade(std::vector<float>& taps, std::size_t length, std::size_t fade);

}  // namespace upmix
