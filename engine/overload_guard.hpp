#pragma once

#include <atomic>
#include <chrono>

namespace upmix {

/// Tells when the audio thread has computed for too long without a rest.
///
/// A real-time thread that never sleeps is killed by the kernel: under RTKit, after 200 ms. The
/// thread sleeps only when a block is done early, so the guard adds up the blocks that were not.
class OverloadGuard {
public:
    using Seconds = std::chrono::duration<float>;

    static constexpr Seconds default_limit{0.1F};

    // On any thread.

    void set_limit(Seconds limit) noexcept { limit_ = limit; }
    /// The next `exceeded` is true, whatever was measured.
    void trip() noexcept { tripped_ = true; }

    // On the audio thread. `busy` is the processor time that the present block has taken.

    /// True once for each overload.
    [[nodiscard]] bool exceeded(Seconds busy) noexcept {
        if (tripped_.exchange(false) || unbroken_ + busy > limit_.load()) {
            unbroken_ = -busy;
            return true;
        }
        return false;
    }

    void end_block(Seconds busy, Seconds period) noexcept {
        unbroken_ = busy > restless_share * period ? unbroken_ + busy : Seconds{};
    }

private:
    /// PipeWire's own work on the thread takes the rest of the period.
    static constexpr float restless_share = 0.8F;

    std::atomic<Seconds> limit_ = default_limit;
    std::atomic<bool> tripped_ = false;
    Seconds unbroken_{};
};

}  // namespace upmix
