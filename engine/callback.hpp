#pragma once

#include <atomic>
#include <functional>

#include "engine/hot_swap.hpp"
#include "engine/meters.hpp"
#include "engine/overload_guard.hpp"

namespace upmix {

/// All that a node does with its audio, whichever kind of node it is.
class AudioCallback {
public:
    /// `wake` asks the main thread to look at this object and the node again. The audio thread
    /// calls it, so it must not block.
    explicit AudioCallback(std::function<void()> wake) : wake_(std::move(wake)) {}

    /// On the audio thread. A `sample_rate` of 0 is unknown.
    void run(const Ports& ports, int sample_rate) noexcept;

    /// Notes the graph's rate. Told before the first block, it saves a fade in play.
    void follow_rate(int sample_rate) noexcept;
    /// The node has started, stopped or gone.
    void state_changed(bool running) noexcept;

    [[nodiscard]] int sample_rate() const noexcept { return sample_rate_; }
    [[nodiscard]] HotSwap& engines() noexcept { return engines_; }
    [[nodiscard]] const HotSwap& engines() const noexcept { return engines_; }
    [[nodiscard]] OverloadGuard& guard() noexcept { return guard_; }
    /// Sound has come in, and has not all come out yet. So the callback must go on running.
    [[nodiscard]] bool sounding() const noexcept { return sounding_; }
    [[nodiscard]] const Meters& meters() const noexcept { return meters_; }

private:
    std::function<void()> wake_;
    HotSwap engines_;
    Meters meters_;
    OverloadGuard guard_;
    std::atomic<bool> sounding_ = false;
    std::atomic<int> sample_rate_ = Format{}.sample_rate;
};

}  // namespace upmix
