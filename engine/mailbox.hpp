#pragma once

#include <array>
#include <atomic>

namespace upmix {

/// Carries the latest value from one writing thread to one reading thread. Neither ever waits.
///
/// It is a triple buffer: each side owns one slot, and trades it for the spare one.
template <typename T>
class Mailbox {
public:
    /// Replaces any value that was not taken.
    void post(const T& value) noexcept {
        slots_[writing_] = value;
        writing_ = spare_.exchange(writing_ | unread, std::memory_order_acq_rel) & ~unread;
    }

    /// The value posted since the last call, or null. It is valid until the next call.
    [[nodiscard]] const T* take() noexcept {
        if ((spare_.load(std::memory_order_relaxed) & unread) == 0) {
            return nullptr;
        }
        reading_ = spare_.exchange(reading_, std::memory_order_acq_rel) & ~unread;
        return &slots_[reading_];
    }

private:
    static constexpr unsigned unread = 4;  ///< A flag beside the spare slot's index.

    std::array<T, 3> slots_{};
    unsigned writing_ = 0;  ///< The writer's.
    unsigned reading_ = 1;  ///< The reader's.
    std::atomic<unsigned> spare_ = 2;
};

}  // namespace upmix
