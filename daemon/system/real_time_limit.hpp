#pragma once

#include "engine/overload_guard.hpp"

namespace upmix::daemon {

/// Under a hard limit of 0, the kernel kills a real-time thread at its first clock tick. If the
/// process has that limit and cannot lift it, this keeps PipeWire from making such a thread. Call
/// it before any thread starts.
void forgo_real_time_without_budget() noexcept;

/// Keeps the audio thread within the kernel's limit on real-time work without a rest, past which
/// the process is killed. There is at most one of these.
///
/// The guard sheds load in good time. If even that is not enough, the kernel's warning comes, and
/// its handler makes the thread rest for a moment.
///
/// A limit of 0, which the desktop portal reports where there is no RTKit, is no overload. It means
/// that no thread may be real-time, and the limit binds no other thread.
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
