#pragma once

#include "config/settings.hpp"

namespace upmix::daemon {

/// What the output is connected to.
struct Destination {
    Positions ports;  ///< Empty if there is no device.
    bool is_headphones = false;
    bool takes_bitstream = false;

    /// A headset in a call has one channel, and one with six has virtual speakers of its own.
    [[nodiscard]] bool is_stereo_headphones() const noexcept {
        return is_headphones && ports.size() == 2;
    }
};

/// The layout that plays there, and its ports.
[[nodiscard]] Wiring plan_output(const Settings& settings, const Destination& destination);

}  // namespace upmix::daemon
