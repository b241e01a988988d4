#pragma once

#include <cstdint>
#include <vector>

#include "config/settings.hpp"
#include "pipewire/node.hpp"

namespace upmix::daemon {

/// The sinks that `input.layout` calls for, and the engine's input that they feed.
///
/// PipeWire mixes all the streams of one sink before the daemon sees them. So each kind of stream
/// that needs a treatment of its own needs a sink of its own.
struct Intake {
    const Layout* layout = nullptr;
    bool side_inputs = false;
    std::vector<pw::Inlet> inlets;  ///< The main sink is first.

    /// Where a stream with this many channels belongs.
    [[nodiscard]] const pw::Inlet& inlet_for(std::uint32_t channels) const noexcept;
};

[[nodiscard]] Intake plan_intake(const Settings& settings);

}  // namespace upmix::daemon
