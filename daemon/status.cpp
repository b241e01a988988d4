#include "daemon/status.hpp"

#include <fmt/format.h>

#include <array>

namespace upmix::daemon {

std::string_view name(State state) noexcept {
    constexpr std::array<std::string_view, 4> names{"no-server", "no-target", "idle", "playing"};
    return names[static_cast<std::size_t>(state)];
}

std::string Status::summary() const {
    if (state == State::no_server) {
        return "Waiting for PipeWire";
    }
    if (!device_holder.empty()) {
        return "Standing aside for " + device_holder;
    }
    if (!fault.empty()) {
        return "Not upmixing";
    }
    if (state == State::no_target) {
        return "Waiting for speakers";
    }
    return fmt::format("{}: {}{}{} at {} Hz", state == State::playing ? "Playing" : "Idle",
                       output->name, target.empty() ? "" : " on ", target, sample_rate);
}

}  // namespace upmix::daemon
