#pragma once

#include <string>

#include "daemon/desktop/step.hpp"

namespace upmix::daemon {

/// Notices a player that wants the device alone, as one that passes on a bitstream does, so that
/// the output can leave the device to it.
class DeviceClaim {
public:
    /// No new claim is granted unless the upmixer is `idle`, or the player has the device already.
    void update(const pw::Graph& graph, const std::string& device, bool takes_default, bool idle,
                Step& step);
    void forget() noexcept { holder_.clear(); }

    /// The name of the app that has the device, or empty.
    [[nodiscard]] const std::string& holder() const noexcept { return holder_; }
    [[nodiscard]] std::string holder_serial() const { return holder_.empty() ? "" : serial_; }

private:
    std::string holder_;
    std::string serial_;  ///< Of the last stream whose claim was granted.
    Deadline deadline_;
};

}  // namespace upmix::daemon
