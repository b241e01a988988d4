#pragma once

namespace upmix::cli {

/// Installs the routing script where WirePlumber can run it. A restart of WirePlumber interrupts
/// all sound, so it is only offered, unless the answer is `yes` already.
void load_routing_script(bool yes);

}  // namespace upmix::cli
