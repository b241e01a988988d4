#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <utility>

namespace upmix::pw {

/// A copy of a sink's last block, which waits for the output's callback. The sink's own buffer
/// cannot wait: PipeWire never again calls a stream that has none free.
class ParkedBlock {
public:
    /// Four times PipeWire's default limit. Only the part that is used becomes resident.
    static constexpr std::size_t max_frames = 32768;

    explicit ParkedBlock(std::size_t channels)
        : channels_(channels),
          samples_(std::make_unique_for_overwrite<float[]>(channels * max_frames)) {}

    /// Replaces what waits. A block with other channels is dropped.
    void park(std::span<float* const> channels, std::size_t frames) noexcept {
        const bool fits =
            channels.size() == channels_ && std::ranges::count(channels, nullptr) == 0;
        frames_ = fits ? std::min(frames, max_frames) : 0;
        for (std::size_t channel = 0; channel < channels_ && fits; ++channel) {
            std::copy_n(channels[channel], frames_, &samples_[channel * max_frames]);
        }
    }

    /// Points the first of `channels` at what waits, once, and returns its length. That may be 0.
    [[nodiscard]] std::size_t take(std::span<const float*> channels) noexcept {
        for (std::size_t channel = 0; channel < channels_ && frames_ > 0; ++channel) {
            channels[channel] = &samples_[channel * max_frames];
        }
        return std::exchange(frames_, 0);
    }

private:
    std::size_t channels_;
    std::size_t frames_ = 0;
    std::unique_ptr<float[]> samples_;
};

}  // namespace upmix::pw
