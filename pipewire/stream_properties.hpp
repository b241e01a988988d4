#pragma once

#include "pipewire/node.hpp"

// What the daemon's streams tell the server and the session manager about themselves.

namespace upmix::pw {

[[nodiscard]] Properties sink_properties(const Inlet& inlet, const Properties& added);
[[nodiscard]] Properties output_properties(const Outlet& outlet);

}  // namespace upmix::pw
