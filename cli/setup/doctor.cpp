#include "cli/setup/doctor.hpp"

#include <fmt/format.h>

#include <optional>
#include <stdexcept>

#include "base/text.hpp"
#include "cli/exit_status.hpp"
#include "cli/routing/audio_session.hpp"
#include "cli/setup/diagnosis.hpp"

namespace upmix::cli {
namespace {

std::vector<Finding> examine() {
    std::optional<AudioSession> session;
    try {
        session.emplace();
    } catch (const std::runtime_error& error) {
        return {no_server_finding(error.what())};
    }
    return diagnose_running_daemon(session->graph());
}

std::string findings_json(const std::vector<Finding>& findings) {
    std::string list;
    for (const Finding& finding : findings) {
        list += fmt::format("{}\n    {}", list.empty() ? "" : ",", finding_json(finding));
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
