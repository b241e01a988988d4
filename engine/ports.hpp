#pragma once

#include <cstddef>
#include <span>

#include "dsp/layout.hpp"

namespace upmix {

/// Of the daemon's inlets together: any layout, with mono, stereo and 5.1 beside it.
inline constexpr std::size_t max_input_channels = speaker_count + 1 + 2 + 6;

/// The most ports that PipeWire gives a stream.
inline constexpr std::size_t max_ports = 64;

/// One block of audio on a node's ports. A port with no buffer is null.
struct Ports {
    std::span<const float* const> inputs;
    std::span<float* const> outputs;
    std::size_t frames = 0;
};

}  // namespace upmix
