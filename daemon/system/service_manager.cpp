#include "daemon/system/service_manager.hpp"

#include <systemd/sd-daemon.h>

#include <chrono>

#include "base/text.hpp"

namespace upmix::daemon {

ServiceManager::ServiceManager(pw::Loop& loop)
    : watchdog_(loop, [] { sd_notify(0, "WATCHDOG=1"); }) {
    std::uint64_t limit_us = 0;
    if (sd_watchdog_enabled(0, &limit_us) > 0) {
        watchdog_.every(std::chrono::microseconds(limit_us / 2));
    }
}

void ServiceManager::ready() noexcept {
    sd_notify(0, "READY=1");
}

void ServiceManager::reloading() noexcept {
    const auto now = std::chrono::duration_cast<std::chrono::microseconds>(
        std::chrono::steady_clock::now().time_since_epoch());
    sd_notifyf(0, "RELOADING=1\nMONOTONIC_USEC=%lld", static_cast<long long>(now.count()));
}

void ServiceManager::stopping() noexcept {
    sd_notify(0, "STOPPING=1");
}

void ServiceManager::describe(const std::string& status) {
    if (status != status_) {
        status_ = status;
        sd_notify(0, ("STATUS=" + printable(status)).c_str());
    }
}

}  // namespace upmix::daemon
