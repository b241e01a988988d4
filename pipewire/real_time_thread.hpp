#pragma once

#include <memory>

#include "pipewire/context.hpp"

struct pw_data_loop;

namespace upmix::pw {

/// A thread with the audio thread's priority, for work that has a deadline but may allocate.
class RealTimeThread {
public:
    /// `work` runs on it soon after any number of `wake` calls, and must not throw. Throws
    /// `std::system_error`.
    RealTimeThread(Context& context, Handler work);

    /// It never blocks, and is safe on any thread.
    void wake() noexcept;

private:
    struct Destroy {
        void operator()(pw_data_loop* loop) const noexcept;
    };

    Handler work_;
    std::unique_ptr<pw_data_loop, Destroy> loop_;
    spa_source* event_ = nullptr;  ///< It goes with the loop.
};

}  // namespace upmix::pw
