#pragma once

#include <set>
#include <string>

#include "daemon/desktop/step.hpp"

namespace upmix::daemon {

/// A link can fail when its stream is moved just as it starts, or when the graph's rate changes.
/// The session manager then leaves the stream silent until something makes it look again.
class LinkWatch {
public:
    /// True when it should be made to, which is once for each time that a stream is left unlinked.
    [[nodiscard]] bool update(const pw::Graph& graph, Step& step);

private:
    using Serials = std::set<std::string>;

    Serials suspects_;  ///< Those that have been unlinked ever since the wait began.
    Serials helped_;
    Deadline patience_;
};

}  // namespace upmix::daemon
