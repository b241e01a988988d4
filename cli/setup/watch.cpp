#include "cli/setup/watch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <stdexcept>
#include <thread>
#include <tuple>

#include "cli/control/json.hpp"
#include "cli/exit_status.hpp"
#include "cli/routing/audio_session.hpp"
#include "cli/setup/diagnosis.hpp"

namespace upmix::cli {
namespace {

/// The graph tells of its changes. The daemon's status is asked for this often.
constexpr std::chrono::seconds watch_period{1};
/// A stream that starts or moves is linked in steps, which are not worth a line each.
constexpr std::chrono::milliseconds graph_settling{150};

std::string devices_json(const Graph& graph) {
    std::vector<std::string> list;
    for (const auto& [id, node] : graph.nodes) {
        if (node.is_sink() && !node.is_ours() && !graph.feeds_us(node)) {
            std::vector<std::string> ports = graph.input_positions(id);
            std::ranges::transform(ports, ports.begin(), json_string);
            list.push_back(fmt::format(
                R"({{"name": {}, "description": {}, "ports": [{}], "headphones": {}, "default": {}}})",
                json_string(node.name), json_string(node.title()), with_commas(ports),
                graph.headphones_of(node) != Graph::Headphones::none,
                node.name == graph.default_sink));
        }
    }
    return with_commas(list);
}

std::string microphones_json(const Graph& graph) {
    std::vector<std::string> list;
    for (const auto& [id, node] : graph.nodes) {
        if (node.is_source()) {
            list.push_back(fmt::format(R"({{"name": {}, "description": {}}})",
                                       json_string(node.name), json_string(node.title())));
        }
    }
    return with_commas(list);
}

std::string apps_json(const Graph& graph) {
    std::vector<std::string> list;
    for (const Graph::Node* app : apps_ahead_of_upmixer(graph)) {
        list.push_back(fmt::format(R"({{"id": {}, "name": {}, "icon": {}, "upmixed": {}}})",
                                   app->id, json_string(app->title()),
                                   json_string(app->property("application.icon-name")),
                                   reaches_upmixer(graph, *app)));
    }
    return with_commas(list);
}

std::string graph_json(const Graph& graph) {
    return fmt::format(R"("devices": [{}], "microphones": [{}], "apps": [{}])", devices_json(graph),
                       microphones_json(graph), apps_json(graph));
}

class WatchReport {
public:
    /// Prints it unless it is what was printed last.
    void print(const Graph& graph, const std::vector<Finding>& findings) {
        std::vector<std::string> list(findings.size());
        std::ranges::transform(findings, list.begin(), finding_json);
        std::string line =
            fmt::format(R"({{{}, "findings": [{}]}})", graph_json(graph), with_commas(list));
        if (line != last_) {
            std::puts(line.c_str());
            last_ = std::move(line);
        }
    }

    [[nodiscard]] static bool has_reader() { return std::fflush(stdout) == 0; }

private:
    std::string last_;
};

/// Throws when the server goes.
void watch_session(WatchReport& report) {
    AudioSession session;
    const Graph& graph = session.graph();
    for (;;) {
        try {
            report.print(graph, diagnose_running_daemon(graph));
        } catch (const std::runtime_error&) {
            // The daemon ended or hung while it was asked. The next round tells.
        }
        if (!WatchReport::has_reader()) {
            return;
        }
        const std::string before = graph_json(graph);
        if (session.loop().run_until([&] { return graph_json(graph) != before; }, watch_period)) {
            std::ignore = session.loop().run_until([] { return false; }, graph_settling);
        }
        session.await([] { return true; }, "PipeWire does not answer");
    }
}

}  // namespace

int watch() {
    WatchReport report;
    for (;;) {
        try {
            watch_session(report);
            return exit_failed;
        } catch (const std::runtime_error& error) {
            report.print({}, {no_server_finding(error.what())});
        }
        if (!WatchReport::has_reader()) {
            return exit_failed;
        }
        std::this_thread::sleep_for(watch_period);
    }
}

}  // namespace upmix::cli
