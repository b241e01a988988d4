#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "dsp/core/ramp.hpp"
#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"

namespace upmix {

/// Channels that one hop of several sounds is summed into. The first sound in a channel replaces
/// what is there, so nothing is cleared only to be added to.
class MixBus {
public:
    MixBus(std::size_t channels, std::size_t hop, Simd simd)
        : simd_(simd), samples_(channels, hop), sounding_(channels) {}

    /// Starts on the next hop.
    void restart() noexcept;
    void add(std::size_t channel, std::span<const float> samples, Glide gain) noexcept;

    /// For each channel, whether anything has been added to it.
    [[nodiscard]] const std::vector<bool>& sounding() const noexcept { return sounding_; }
    /// Only the channels that are `sounding` are of this hop.
    [[nodiscard]] const Block& sounding_channels() const noexcept { return samples_; }
    /// With the other channels made silent.
    [[nodiscard]] Block& all_channels() noexcept;

private:
    Simd simd_;
    Block samples_;
    std::vector<bool> sounding_;
};

}  // namespace upmix
