#include "daemon/system/real_time_limit.hpp"

#include <dirent.h>
#include <sched.h>
#include <sys/resource.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <ctime>

namespace upmix::daemon {
namespace {

std::atomic<OverloadGuard*> guard_to_trip = nullptr;

rlimit time_limit() noexcept {
    rlimit limit{RLIM_INFINITY, RLIM_INFINITY};
    getrlimit(RLIMIT_RTTIME, &limit);
    return limit;
}

/// Has the kernel warn well before it kills, but not at every tick. Returns the microseconds after
/// which it warns.
rlim_t ask_for_warning() noexcept {
    rlimit limit = time_limit();
    const rlim_t latest = limit.rlim_max == RLIM_INFINITY ? RLIM_INFINITY : limit.rlim_max / 4 * 3;
    if (limit.rlim_cur > latest || (limit.rlim_cur == 0 && latest > 0)) {
        limit.rlim_cur = latest;
        setrlimit(RLIMIT_RTTIME, &limit);
    }
    return limit.rlim_cur;
}

void demote_real_time_threads() noexcept {
    DIR* threads = opendir("/proc/self/task");
    if (threads == nullptr) {
        return;
    }
    while (const dirent* entry = readdir(threads)) {
        const auto thread = static_cast<pid_t>(std::strtol(entry->d_name, nullptr, 10));
        const int policy = sched_getscheduler(thread);
        // RTKit sets this flag, and only a privileged process may clear it.
        const int flag = policy & SCHED_RESET_ON_FORK;
        if (policy == (SCHED_FIFO | flag) || policy == (SCHED_RR | flag)) {
            const sched_param no_priority{};
            sched_setscheduler(thread, SCHED_OTHER | flag, &no_priority);
        }
    }
    closedir(threads);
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

void forgo_real_time_without_budget() noexcept {
    const rlimit unlimited{RLIM_INFINITY, RLIM_INFINITY};
    if (time_limit().rlim_max > 0 || setrlimit(RLIMIT_RTTIME, &unlimited) == 0) {
        return;
    }
    // PipeWire has two ways to priority: the process's own right, and RTKit.
    const rlimit none{0, 0};
    setrlimit(RLIMIT_RTPRIO, &none);
    setenv("DISABLE_RTKIT", "1", 1);
    demote_real_time_threads();
}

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
    if (warning.count() == 0) {
        demote_real_time_threads();
        guard_.set_limit(OverloadGuard::default_limit);
        return;
    }
    guard_.set_limit(
        std::min<OverloadGuard::Seconds>(warning * 2 / 3, OverloadGuard::default_limit));
}

}  // namespace upmix::daemon
