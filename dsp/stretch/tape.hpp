#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace upmix {

/// A frame's place in a stream, or a distance between two. A window may start before frame 0.
using FrameIndex = std::int64_t;

/// The part of an endless signal that is still needed. What has not been written is silence.
class Tape {
public:
    /// Nothing before `start` will be asked for.
    Tape(std::size_t channels, FrameIndex start) : samples_(channels), start_(start) {}

    [[nodiscard]] std::size_t channels() const noexcept { return samples_.size(); }

    /// Valid until this channel is asked for more, or until `forget_before`.
    [[nodiscard]] std::span<float> at(std::size_t channel, FrameIndex from, FrameIndex frames);

    void forget_before(FrameIndex frame);

private:
    std::vector<std::vector<float>> samples_;
    FrameIndex start_;
};

}  // namespace upmix
