#pragma once

#include <array>
#include <cstddef>
#include <numbers>
#include <span>

#include "dsp/core/simd.hpp"

namespace upmix {

/// A second-order section by its analogue prototype, (high·s² + band·s + low) / (s² + s/q + 1),
/// where s is 1 at `hz`.
struct Biquad {
    static constexpr double butterworth_q = std::numbers::sqrt2 / 2;

    double hz;
    double q;
    double high;
    double band;
    double low;

    [[nodiscard]] static constexpr Biquad low_pass(double hz, double q = butterworth_q) noexcept {
        return {hz, q, 0, 0, 1};
    }
    [[nodiscard]] static constexpr Biquad high_pass(double hz, double q = butterworth_q) noexcept {
        return {hz, q, 1, 0, 0};
    }
    /// (s + 1) / (s + 1)².
    [[nodiscard]] static constexpr Biquad first_order_low_pass(double hz) noexcept {
        return {hz, 0.5, 0, 1, 1};
    }
    /// Passes everything as it is.
    [[nodiscard]] static constexpr Biquad identity() noexcept { return {1000, 1, 1, 1, 1}; }
};

/// Two second-order sections in series.
///
/// A recursion from sample to sample cannot use vectors. This takes eight samples a step instead:
/// their outputs and the next state are one matrix times their inputs and the present state.
class BiquadPair {
public:
    static constexpr std::size_t step = 8;
    static constexpr std::size_t order = 4;

    BiquadPair(const std::array<Biquad, 2>& sections, float sample_rate, Simd simd) noexcept;

    /// The length is a multiple of `step`, as every hop is. `out` may be `in`.
    void process(std::span<const float> in, std::span<float> out) noexcept;
    void reset() noexcept { state_ = {}; }

private:
    /// What one input or state variable adds to a step's outputs and to the next state.
    struct Response {
        std::array<float, step> output;
        std::array<float, order> state;
    };

    Simd simd_;
    std::array<Response, step> to_input_{};
    std::array<Response, order> to_state_{};
    std::array<float, order> state_{};
};

}  // namespace upmix
