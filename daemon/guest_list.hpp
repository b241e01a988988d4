#pragma once

#include <set>
#include <string>

#include "daemon/pipewire/connection.hpp"

namespace upmix::daemon {

/// The apps that played to the sink when a change of settings replaced it. The session manager
/// sends them to the default sink, and would leave them there.
class GuestList {
public:
    /// Call it just before `sink` goes.
    void remember(const Graph& graph, ObjectId sink);
    /// Moves them to `sink` once that is ready for them, and forgets each as it arrives.
    void bring_back(Connection& connection, ObjectId sink);

private:
    std::set<std::string> streams_;  ///< Their serials.
    std::string invited_to_;         ///< The serial of the sink that they were last moved to.
};

}  // namespace upmix::daemon
