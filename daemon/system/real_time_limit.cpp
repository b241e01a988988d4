#include "daemon/system/real_time_limit.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <ctime>

namespace upmix::daemon {
namespace {

std::atomic<OverloadGuard*> guard_to_trip = nullptr;

/// Has the kernel warn well before it kills. Returns the microseconds after which it warns.
rlim_t ask_for_warning() noexcept {
    rlimit limit{RLIM_INFINITY, RLIM_INFINITY};
    getrlimit(RLIMIT_RTTIME, &limit);
    if (limit.rlim_max != RLIM_INFINITY && limit.rlim_cur > limit.rlim_max / 4 * 3) {
        limit.rlim_cur = limit.rlim_max / 4 * 3;
        setrlimit(RLIMIT_RTTIME, &limit);
    }
    return limit.rlim_cur;
}

/// The kernel picks the thread that has run for too long.
void on_time_warning(int /*signal*/) noexcept {
    const int saved_errno = errno;
    if (OverloadGuard* guard = guard_to_trip) {
        guard->trip();
    }
    const timespec rest{0, 200'000};
    nanosleep(&rest, nullptr);
    ask_for_warning();  // Each warning puts off the next by a second.
    errno = saved_errno;
}

}  // namespace

RealTimeLimit::RealTimeLimit(OverloadGuard& guard) : guard_(guard) {
    guard_to_trip = &guard;
    struct sigaction action {};
    action.sa_handler = on_time_warning;
    action.sa_flags = SA_RESTART;
    sigaction(SIGXCPU, &action, nullptr);
}

RealTimeLimit::~RealTimeLimit() {
    guard_to_trip = nullptr;
}

void RealTimeLimit::follow() noexcept {
    const std::chrono::duration<float, std::micro> warning(static_cast<float>(ask_for_warning()));
    guard_.set_limit(
        std::min<OverloadGuard::Seconds>(warning * 2 / 3, OverloadGuard::default_limit));
}

}  // namespace upmix::daemon
