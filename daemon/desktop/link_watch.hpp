#pragma once

#include <map>
#include <string>

#include "daemon/desktop/step.hpp"

namespace upmix::daemon {

/// A link can fail when its stream is moved just as it starts, when the graph's rate changes, or
/// while a session manager that has restarted is still replacing ports. The session manager then
/// leaves the stream silent until something makes it look again.
class LinkWatch {
public:
    /// True when it should be made to, which is a few times for as long as a stream is left
    /// unlinked.
    [[nodiscard]] bool update(const pw::Graph& graph, Step& step);

private:
    struct Unlinked {
        Deadline patience;
        unsigned tries = 0;
    };

    std::map<std::string, Unlinked> streams_;  ///< By serial.
};

}  // namespace upmix::daemon
