#pragma once

#include <sys/resource.h>

#include <algorithm>
#include <chrono>

#include "engine/overload_guard.hpp"

namespace upmix::daemon {

/// How long the audio thread may compute without a rest: half of what the kernel allows. RTKit
/// sets that limit some time after the start.
[[nodiscard]] inline OverloadGuard::Seconds safe_unbroken_time() noexcept {
    rlimit microseconds{RLIM_INFINITY, RLIM_INFINITY};
    getrlimit(RLIMIT_RTTIME, &microseconds);
    const std::chrono::duration<float, std::micro> allowed(
        static_cast<float>(microseconds.rlim_cur));
    return std::min<OverloadGuard::Seconds>(allowed / 2, OverloadGuard::default_limit);
}

}  // namespace upmix::daemon
