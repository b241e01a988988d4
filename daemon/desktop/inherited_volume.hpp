#pragma once

#include <optional>

#include "pipewire/node.hpp"

// The sink of upmixd 0.1 applied a volume of its own, which WirePlumber saved. Dropping that at an
// upgrade would make the sound louder, so it is moved to the device, once.

namespace upmix::daemon {

/// Empty if it lowered nothing, or has been moved.
[[nodiscard]] std::optional<pw::Fader> inherited_volume();
void close_inheritance();

}  // namespace upmix::daemon
