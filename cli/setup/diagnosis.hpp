#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "client/daemon_status.hpp"
#include "config/settings.hpp"
#include "pipewire/graph.hpp"

namespace upmix::cli {

struct Finding {
    std::string_view id;  ///< For programs: "dead-target".
    std::string problem;
    std::string remedy;
};

/// What stands between the apps and surround sound, the gravest first.
[[nodiscard]] std::vector<Finding> diagnose(const pw::Graph& graph, const DaemonStatus& status,
                                            const Settings& settings);

}  // namespace upmix::cli
