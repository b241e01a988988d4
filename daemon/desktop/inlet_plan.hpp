#pragma once

#include <cstdint>
#include <vector>

#include "config/settings.hpp"
#include "pipewire/node.hpp"

namespace upmix::daemon {

/// Streams with more channels than this go where those with this many do.
inline constexpr std::uint32_t most_sorted_channels = 7;

/// The sinks that `input.layout` calls for, the main one first.
///
/// PipeWire mixes all the streams of one sink before the daemon sees them. So each kind of stream
/// that needs a treatment of its own needs a sink of its own.
[[nodiscard]] std::vector<pw::Inlet> plan_inlets(const Settings& settings);

/// The engine's inputs for them, the one with most channels first.
[[nodiscard]] std::vector<const Layout*> engine_inputs(const std::vector<pw::Inlet>& inlets);

/// Where a stream with this many channels belongs. 0 is unknown, and counts as stereo.
[[nodiscard]] const pw::Inlet& inlet_for(const std::vector<pw::Inlet>& inlets,
                                         std::uint32_t channels) noexcept;

}  // namespace upmix::daemon
