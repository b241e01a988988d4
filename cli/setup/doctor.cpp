#include "cli/setup/doctor.hpp"

#include <fmt/core.h>

#include <stdexcept>

#include "base/text.hpp"
#include "cli/control/json.hpp"
#include "cli/exit_status.hpp"
#include "cli/routing/audio_session.hpp"
#include "cli/setup/diagnosis.hpp"
#include "client/client.hpp"

namespace upmix::cli {
namespace {

std::vector<Finding> examine() {
    std::optional<AudioSession> session;
    try {
        session.emplace();
    } catch (const std::runtime_error& error) {
        return {{"no-server", error.what(), "Run `systemctl --user start pipewire wireplumber`"}};
    }
    const std::optional<DaemonClient> daemon = DaemonClient::find_running();
    if (!daemon) {
        return {
            {"no-daemon", "upmixd is not running, or not on the session bus", "Run `upmix setup`"}};
    }
    return diagnose(session->graph(), daemon->status(), daemon->settings());
}

std::string findings_json(const std::vector<Finding>& findings) {
    std::string list;
    for (const auto& [id, problem, remedy] : findings) {
        list += fmt::format("{}\n    {{\"id\": {}, \"problem\": {}, \"remedy\": {}}}",
                            list.empty() ? "" : ",", json_string(id), json_string(problem),
                            json_string(remedy));
    }
    return fmt::format("{{\n  \"findings\": [{}{}]\n}}\n", list, list.empty() ? "" : "\n  ");
}

}  // namespace

int doctor(const DoctorOptions& options) {
    const std::vector<Finding> findings = examine();
    if (options.json) {
        fmt::print("{}", findings_json(findings));
    } else if (findings.empty()) {
        fmt::print("All is well\n");
    } else {
        for (const Finding& finding : findings) {
            fmt::print("{}\n  {}\n", printable(finding.problem), finding.remedy);
        }
    }
    return findings.empty() ? exit_done : exit_failed;
}

}  // namespace upmix::cli
