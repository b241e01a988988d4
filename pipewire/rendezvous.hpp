#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>

namespace upmix::pw {

/// Finds the last of several streams to be called in a cycle. PipeWire calls them in any order.
class Rendezvous {
public:
    static constexpr std::size_t most_members = 32;

    /// On the main thread: whether `member` runs.
    void expect(std::size_t member, bool expected) noexcept {
        if (!expected) {
            expected_ &= ~(1U << member);
        } else if (expected_.fetch_or(1U << member) == 0) {
            starting_ = true;
        }
    }

    /// On the audio thread. True at most once in a cycle, when no other member is awaited.
    [[nodiscard]] bool arrive(std::size_t member, std::uint64_t cycle) noexcept {
        const unsigned bit = 1U << member;
        if (cycle != cycle_ || (arrived_ & bit) != 0) {
            // One that has stalled must not silence the rest for more than a cycle, nor one that
            // joins them at all. When all start together, each is awaited.
            absent_ = starting_.exchange(false) ? 0 : ~arrived_;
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
    std::atomic<bool> starting_ = false;
    unsigned arrived_ = 0;
    unsigned absent_ = 0;
    std::uint64_t cycle_ = 0;
    bool complete_ = false;
};

}  // namespace upmix::pw
