#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

#include "dsp/core/samples.hpp"

namespace upmix {

/// Delays one channel by a whole number of frames.
class DelayLine {
public:
    explicit DelayLine(std::size_t frames) : ring_(frames) {}

    /// In place, for any length.
    void process(std::span<float> samples) noexcept {
        while (!ring_.empty() && !samples.empty()) {
            const std::size_t count = std::min(samples.size(), ring_.size() - position_);
            std::swap_ranges(samples.data(), samples.data() + count, ring_.data() + position_);
            position_ = (position_ + count) % ring_.size();
            samples = samples.subspan(count);
        }
    }

    void reset() noexcept { clear(ring_); }

private:
    Samples ring_;
    std::size_t position_ = 0;
};

}  // namespace upmix
