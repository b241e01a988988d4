#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "dsp/core/simd.hpp"

namespace upmix {

/// One side of a fourth-order Linkwitz-Riley crossover. Both sides are 6 dB down at the crossover
/// and in phase everywhere, so their sum is flat.
///
/// A recursion from sample to sample cannot use vectors. This takes eight samples a step instead:
/// their outputs and the next state are one matrix times their inputs and the present state.
class LinkwitzRiley {
public:
    enum class Pass : std::uint8_t { low, high };
    static constexpr std::size_t step = 8;
    static constexpr std::size_t order = 4;

    LinkwitzRiley(Pass pass, float crossover_hz, float sample_rate, Simd simd) noexcept;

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
