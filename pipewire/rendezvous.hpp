#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>

namespace upmix::pw {

/// Finds the last of several streams to be called in a cycle. PipeWire calls them in any order.
class Rendezvous {
public:
    /// On the main thread: whether `member` runs.
    void expect(std::size_t member, bool expected) noexcept {
        if (expected) {
            expected_ |= 1U << member;
        } else {
            expected_ &= ~(1U << member);
        }
    }

    /// On the audio thread. True at most once in a cycle, when no other member is awaited.
    [[nodiscard]] bool arrive(std::size_t member, std::uint64_t cycle) noexcept {
        const unsigned bit = 1U << member;
        if (cycle != cycle_ || (arrived_ & bit) != 0) {
            // One that has stalled must not silence the rest for more than a cycle.
            absent_ = arrived_ == 0 ? 0 : expected_ & ~arrived_;
            cycle_ = cycle;
            arrived_ = 0;
            complete_ = false;
        }
        arrived_ |= bit;
        if (complete_ || (expected_ & ~absent_ & ~arrived_) != 0) {
            return false;
        }
        complete_ = true;
        return true;
    }

private:
    std::atomic<unsigned> expected_ = 0;  ///< Each of these has a bit for each member.
    unsigned arrived_ = 0;
    unsigned absent_ = 0;
    std::uint64_t cycle_ = 0;
    bool complete_ = false;
};

}  // namespace upmix::pw
