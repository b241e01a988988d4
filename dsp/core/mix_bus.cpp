#include "dsp/core/mix_bus.hpp"

#include <algorithm>

namespace upmix {

void MixBus::restart() noexcept {
    std::fill(sounding_.begin(), sounding_.end(), false);
}

void MixBus::add(std::size_t channel, std::span<const float> samples, Glide gain) noexcept {
    if (sounding_[channel]) {
        add_scaled(samples_[channel], samples, gain, simd_);
    } else {
        copy_scaled(samples_[channel], samples, gain, simd_);
        sounding_[channel] = true;
    }
}

Block& MixBus::all_channels() noexcept {
    for (std::size_t channel = 0; channel < sounding_.size(); ++channel) {
        if (!sounding_[channel]) {
            clear(samples_[channel]);
        }
    }
    return samples_;
}

}  // namespace upmix
