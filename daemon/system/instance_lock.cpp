#include "daemon/system/instance_lock.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include <cerrno>
#include <cstdlib>
#include <string>

namespace upmix::daemon {

void lock_instance() {
    // Beside the server's socket, so that each server can have its daemon.
    const char* folder = std::getenv("PIPEWIRE_RUNTIME_DIR");
    if (folder == nullptr) {
        folder = std::getenv("XDG_RUNTIME_DIR");
    }
    if (folder == nullptr) {
        return;
    }
    const std::string path = std::string(folder) + "/upmixd.lock";
    const int lock = open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (lock >= 0 && flock(lock, LOCK_EX | LOCK_NB) < 0 && errno == EWOULDBLOCK) {
        throw AlreadyRunning();
    }
}

}  // namespace upmix::daemon
