#pragma once

#include <cstddef>
#include <span>

#include "dsp/layout.hpp"

namespace upmix {

/// Of the inlets that apps share: any layout, with mono, stereo and 5.1 beside it.
inline constexpr std::size_t max_shared_channels = speaker_count + 1 + 2 + 6;

/// For apps that have settings of their own: eight, and two that all calls share.
inline constexpr std::size_t app_slot_count = 10;

/// Each slot has a fixed place after the shared inlets, so none moves when another comes or goes.
[[nodiscard]] constexpr std::size_t first_channel_of_app(std::size_t slot) noexcept {
    return max_shared_channels + slot * speaker_count;
}

inline constexpr std::size_t max_input_channels = first_channel_of_app(app_slot_count);

/// The most ports that PipeWire gives a stream.
inline constexpr std::size_t max_ports = 64;

/// One block of audio on a node's ports. A port with no buffer is null.
struct Ports {
    std::span<const float* const> inputs;
    std::span<float* const> outputs;
    std::size_t frames = 0;
};

}  // namespace upmix
