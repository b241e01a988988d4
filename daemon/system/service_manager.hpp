#pragma once

#include <string>

#include "pipewire/loop.hpp"

namespace upmix::daemon {

/// Keeps systemd informed, and feeds its watchdog. Started any other way, it does nothing.
class ServiceManager {
public:
    explicit ServiceManager(pw::Loop& loop);

    static void ready() noexcept;
    static void reloading() noexcept;
    static void stopping() noexcept;
    /// The line that `systemctl status` shows.
    void describe(const std::string& status);

private:
    pw::Timer watchdog_;
    std::string status_;
};

}  // namespace upmix::daemon
