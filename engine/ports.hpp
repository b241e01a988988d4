#pragma once

#include <cstddef>
#include <span>

namespace upmix {

/// The most ports that PipeWire gives a stream.
inline constexpr std::size_t max_ports = 64;

/// One block of audio on a node's ports. A port with no buffer is null.
struct Ports {
    std::span<const float* const> inputs;
    std::span<float* const> outputs;
    std::size_t frames = 0;
};

}  // namespace upmix
