#pragma once

#include <string>
#include <utility>

#include "daemon/desktop/situation.hpp"
#include "daemon/desktop/step.hpp"

namespace upmix::daemon {

/// The default sink that an upmixer before the device needs, or empty if any will do.
///
/// An effects host links its output to the default sink by hand, so that must be the upmixer. And
/// the volume keys act on the default sink, so that must be the device that plays, or the upmixer,
/// which shares its volume. `named_device` is the device if it was chosen by name.
[[nodiscard]] std::string needed_default(const pw::Graph& graph, const std::string& named_device);

/// Without the routing script, the only way to that is to change the user's choice. This makes the
/// upmixer the default, and gives the default back afterwards: after a restart too.
class BorrowedDefault {
public:
    explicit BorrowedDefault(Notes saved) : saved_(std::move(saved)) {}

    void update(const pw::Graph& graph, const std::string& needed, Step& step);

private:
    Notes saved_;  ///< Empty while nothing is borrowed.
};

/// PipeWire does not always pass on a change of the default. An effects host that has missed one
/// goes on playing past the upmixer, so it is told again.
class DefaultReminder {
public:
    void update(const pw::Graph& graph, Step& step);

private:
    Deadline patience_;
    unsigned reminders_ = 0;
};

}  // namespace upmix::daemon
