#pragma once

#include <set>
#include <string>

#include "daemon/desktop/intake.hpp"
#include "pipewire/connection.hpp"

namespace upmix::daemon {

/// Shows each stream that is bound for the upmixer to the right one of its sinks, and brings it
/// back there after the sink was replaced. It leaves all other streams alone.
///
/// It acts on where a stream is bound, not on its links, so that it is usually done before the
/// session manager has linked a new one. What it must know after a restart, it notes on the stream.
class Usher {
public:
    /// `takes_default` is whether streams that follow the default device come to the upmixer.
    void update(pw::Connection& connection, const Intake& intake, bool takes_default);

private:
    std::set<std::string> tamed_;  ///< Serials of the streams whose own upmix was switched off.
};

}  // namespace upmix::daemon
