#pragma once

#include <cstddef>
#include <span>

#include "dsp/core/samples.hpp"

namespace upmix {

/// Gathers blocks of any size into one hop. While nothing is given, it touches no memory.
class InputHop {
public:
    InputHop(std::size_t channels, std::size_t hop) : samples_(channels, hop) {}

    /// Takes `count` frames from `from` on, which must fit. A channel that is null is silent.
    void gather(std::span<const float* const> input, std::size_t from, std::size_t count) noexcept;
    /// Starts on the next hop.
    void restart() noexcept;

    /// Only the first `frames` are of this hop.
    [[nodiscard]] Block& samples() noexcept { return samples_; }
    [[nodiscard]] std::size_t frames() const noexcept { return frames_; }
    [[nodiscard]] bool full() const noexcept { return frames_ == samples_.frames(); }
    /// Every sample is known to be zero.
    [[nodiscard]] bool silent() const noexcept { return silent_; }

private:
    Block samples_;
    std::size_t frames_ = 0;
    bool given_ = false;  // in this hop
    bool silent_ = true;
};

}  // namespace upmix
