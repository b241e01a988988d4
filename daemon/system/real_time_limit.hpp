#pragma once

#include "engine/overload_guard.hpp"

namespace upmix::daemon {

/// Keeps the audio thread within the kernel's limit on real-time work without a rest, past which
/// the process is killed. There is at most one of these.
///
/// The guard sheds load in good time. If even that is not enough, the kernel's warning comes, and
/// its handler makes the thread rest for a moment.
class RealTimeLimit {
public:
    explicit RealTimeLimit(OverloadGuard& guard);
    RealTimeLimit(const RealTimeLimit&) = delete;
    RealTimeLimit& operator=(const RealTimeLimit&) = delete;
    ~RealTimeLimit();

    /// Call it now and then: RTKit's client sets the limit some time after the start.
    void follow() noexcept;

private:
    OverloadGuard& guard_;
};

}  // namespace upmix::daemon
