#include "dsp/stretch/tape.hpp"

#include <algorithm>
#include <stdexcept>

namespace upmix {

std::span<float> Tape::at(std::size_t channel, FrameIndex from, FrameIndex frames) {
    if (from < start_) {
        throw std::logic_error("audio was asked for after it was forgotten");
    }
    std::vector<float>& samples = samples_[channel];
    samples.resize(std::max<std::size_t>(samples.size(), from - start_ + frames));
    return std::span(samples).subspan(from - start_, frames);
}

void Tape::forget_before(FrameIndex frame) {
    // Waiting until half is stale makes the cost of moving the rest constant for each frame.
    const FrameIndex stale = frame - start_;
    if (2 * stale <= std::ssize(samples_.front())) {
        return;
    }
    for (std::vector<float>& samples : samples_) {
        samples.erase(samples.begin(), samples.begin() + std::min(stale, std::ssize(samples)));
    }
    start_ = frame;
}

}  // namespace upmix
