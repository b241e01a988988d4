#pragma once

#include <stdexcept>

namespace upmix::daemon {

class AlreadyRunning : public std::runtime_error {
public:
    AlreadyRunning() : std::runtime_error("another upmixd is already running") {}
};

/// Keeps a second daemon out of the session even where there is no bus to hold a name on. The
/// lock lasts as long as the process, so a crash leaves nothing stale. Throws `AlreadyRunning`.
void lock_instance();

}  // namespace upmix::daemon
