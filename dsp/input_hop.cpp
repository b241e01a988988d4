#include "dsp/input_hop.hpp"

#include <algorithm>

namespace upmix {

void InputHop::gather(std::span<const float* const> input, std::size_t from,
                      std::size_t count) noexcept {
    given_ = given_ || std::ranges::any_of(input, [](const float* given) { return given; });
    silent_ = silent_ && !given_;
    for (std::size_t channel = 0; channel < input.size() && !silent_; ++channel) {
        const std::span<float> part = samples_[channel].subspan(frames_, count);
        if (input[channel] != nullptr) {
            std::copy_n(input[channel] + from, count, part.begin());
        } else {
            clear(part);
        }
    }
    frames_ += count;
    silent_ = silent_ || (full() && !given_);
}

void InputHop::restart() noexcept {
    frames_ = 0;
    given_ = false;
}

}  // namespace upmix
