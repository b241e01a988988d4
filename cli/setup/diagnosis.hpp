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
    /// The remedy as a program and its arguments, if one that asks nothing mends it.
    std::vector<std::string> command{};

    /// No sound can get through the upmixer.
    [[nodiscard]] bool means_silence() const noexcept {
        return id == "no-daemon" || id == "no-session-manager" || id == "no-target" ||
               id == "no-sound" || id == "exclusive";
    }
};

/// What stands between the apps and surround sound, the gravest first.
[[nodiscard]] std::vector<Finding> diagnose(const pw::Graph& graph, const DaemonStatus& status,
                                            const Settings& settings);

/// Asks the daemon for the rest, and never starts it. Throws what `DaemonClient` throws.
[[nodiscard]] std::vector<Finding> diagnose_running_daemon(const pw::Graph& graph);

[[nodiscard]] Finding no_server_finding(const std::string& cause);

/// An object on one line.
[[nodiscard]] std::string finding_json(const Finding& finding);

/// The apps' streams, without those that carry the upmixer's own output onwards.
[[nodiscard]] std::vector<const pw::Graph::Node*> apps_ahead_of_upmixer(const pw::Graph& graph);
[[nodiscard]] bool reaches_upmixer(const pw::Graph& graph, const pw::Graph::Node& app);

}  // namespace upmix::cli
