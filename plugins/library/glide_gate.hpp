#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <vector>

namespace upmix {

/// A lock on some settings that threads which may not wait can still change.
///
/// Such a thread leaves its number at the gate. If the gate is free, it then applies the number
/// itself. If not, the number waits for the next `serve` or `lock`. No thread serves twice in one
/// call, so a flood of numbers from another cannot hold it up.
class GlideGate {
public:
    /// Called with the gate held. It must be fit for a real-time thread.
    using Apply = std::function<void(std::size_t index, double number)>;

    GlideGate(std::size_t count, Apply apply);

    /// On any thread. It never allocates or waits. `number` is not NaN.
    void offer(std::size_t index, double number) noexcept;
    /// On any thread. Applies what waits, if the gate is free. It never allocates or waits.
    void serve() noexcept;

    /// Waits for the gate, and applies what was offered before.
    void lock() noexcept;
    void unlock() noexcept { held_ = false; }

private:
    void apply_offers() noexcept;

    Apply apply_;
    std::vector<std::atomic<double>> offers_;  ///< NaN is none.
    std::atomic<bool> offered_ = false;
    std::atomic<bool> held_ = false;
};

}  // namespace upmix
