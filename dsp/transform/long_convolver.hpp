#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/transform/convolver.hpp"

namespace upmix {

/// Filters one channel by a response of any length, with two `Convolver`s. It adds no delay.
///
/// The response's head is cut into partitions of one hop. Its tail has longer ones, which cost
/// less, and whose work is spread over the hops that pass before it is due.
class LongConvolver {
public:
    LongConvolver(std::size_t hop, std::span<const float> taps, Simd simd);

    /// One hop, in place.
    void process(std::span<float> samples) noexcept;
    void reset() noexcept;

private:
    Convolver head_;
    std::optional<Convolver> tail_;
    Samples gathered_;  // for the tail
    Samples due_;       // from the tail
    std::size_t step_ = 0;
};

}  // namespace upmix
