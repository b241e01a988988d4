#include "cli/setup/doctor.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <stdexcept>

#include "base/text.hpp"
#include "cli/control/status.hpp"
#include "cli/exit_status.hpp"
#include "cli/routing/audio_session.hpp"
#include "cli/setup/diagnosis.hpp"
#include "cli/setup/probe.hpp"
#include "client/client.hpp"

namespace upmix::cli {
namespace {

std::vector<Finding> examine() {
    std::optional<AudioSession> session;
    try {
        session.emplace();
    } catch (const std::runtime_error& error) {
        return {no_server_finding(error.what())};
    }
    std::vector<Finding> findings = diagnose_running_daemon(session->graph());
    if (std::ranges::none_of(findings, &Finding::means_silence) && !sound_arrives(*session)) {
        findings.insert(findings.begin(), {"no-sound",
                                           "A silent test sound did not get through the upmixer",
                                           "Run `systemctl --user restart pipewire`",
                                           {"systemctl", "--user", "restart", "pipewire"}});
    }
    return findings;
}

std::string findings_json(const std::vector<Finding>& findings) {
    std::string list;
    for (const Finding& finding : findings) {
        list += fmt::format("{}\n    {}", list.empty() ? "" : ",", finding_json(finding));
    }
    return fmt::format("{{\n  \"findings\": [{}{}]\n}}\n", list, list.empty() ? "" : "\n  ");
}

/// Plain stereo can be what the listener wants, so this is no finding.
void hint_at_virtual_surround() {
    if (const std::optional<DaemonClient> daemon = DaemonClient::find_running()) {
        if (const DaemonStatus status = daemon->status(); lacks_surround(status)) {
            fmt::print("Nothing is upmixed, as the device plays plain stereo\n  {}\n",
                       virtual_surround_remedy(status));
        }
    }
}

}  // namespace

int doctor(const DoctorOptions& options) {
    const std::vector<Finding> findings = examine();
    if (options.json) {
        fmt::print("{}", findings_json(findings));
    } else if (findings.empty()) {
        fmt::print("All is well\n");
        hint_at_virtual_surround();
    } else {
        for (const Finding& finding : findings) {
            fmt::print("{}\n  {}\n", printable(finding.problem), finding.remedy);
        }
    }
    return findings.empty() ? exit_done : exit_failed;
}

}  // namespace upmix::cli
