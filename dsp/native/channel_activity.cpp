#include "dsp/native/channel_activity.hpp"

#include <algorithm>

#include "dsp/core/levels.hpp"

namespace upmix {

ChannelActivity::ChannelActivity(std::size_t channels, std::size_t hold_hops, Simd simd)
    : simd_(simd), hold_hops_(hold_hops), hops_left_(channels) {}

ChannelSet ChannelActivity::process(const Block& input) noexcept {
    ChannelSet active;
    for (std::size_t channel = 0; channel < hops_left_.size(); ++channel) {
        const std::span<const float> hop = input[channel];
        std::size_t& left = hops_left_[channel];
        if (hop.front() != 0 || dot_product(hop, hop, simd_) > 0) {
            left = hold_hops_ + 1;
        } else if (left > 0) {
            --left;
        }
        active[channel] = left > 0;
    }
    return active;
}

void ChannelActivity::reset() noexcept {
    std::ranges::fill(hops_left_, 0);
}

}  // namespace upmix
