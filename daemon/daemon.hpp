#pragma once

#include "config/configuration.hpp"

namespace upmix::daemon {

/// Runs until SIGTERM or SIGINT. Throws if it cannot start, as when another daemon runs.
void run_daemon(Configuration configuration);

}  // namespace upmix::daemon
