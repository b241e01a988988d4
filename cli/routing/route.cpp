#include "cli/routing/route.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>
#include <vector>

#include "base/text.hpp"
#include "cli/exit_status.hpp"
#include "cli/routing/audio_session.hpp"

namespace upmix::cli {
namespace {

const std::string& app_name(const Graph::Node& stream) {
    return stream.application.empty() ? stream.name : stream.application;
}

std::vector<Graph::Node> app_streams(const Graph& graph) {
    std::vector<Graph::Node> streams;
    for (const auto& [id, node] : graph.nodes) {
        if (node.is_playback() && !node.is_ours()) {
            streams.push_back(node);
        }
    }
    return streams;
}

/// With links made by hand there can be several.
std::string destinations(const Graph& graph, const Graph::Node& stream) {
    std::string names;
    for (const auto& [id, node] : graph.nodes) {
        if ((node.is_sink() || node.is_ours()) && graph.is_linked(stream.id, id)) {
            names += (names.empty() ? "" : ", ") + node.name;
        }
    }
    return names.empty() ? "-" : names;
}

void list_apps(const Graph& graph) {
    const std::vector<Graph::Node> streams = app_streams(graph);
    if (streams.empty()) {
        fmt::print("No app is playing\n");
        return;
    }
    std::size_t width = 3;
    for (const Graph::Node& stream : streams) {
        width = std::max(width, app_name(stream).size());
    }
    fmt::print("{:>4}  {:{}}  PLAYS TO\n", "ID", "APP", width);
    for (const Graph::Node& stream : streams) {
        fmt::print("{:4}  {:{}}  {}\n", stream.id, app_name(stream), width,
                   destinations(graph, stream));
    }
}

std::vector<Graph::Node> streams_of(const Graph& graph, const std::string& app) {
    std::vector<Graph::Node> streams;
    std::vector<std::string> names;
    const std::string wanted = lower_case(app);
    for (const Graph::Node& stream : app_streams(graph)) {
        names.push_back(app_name(stream));
        if (wanted == std::to_string(stream.id) || wanted == lower_case(stream.application) ||
            wanted == lower_case(stream.name)) {
            streams.push_back(stream);
        }
    }
    if (streams.empty()) {
        throw std::runtime_error(
            fmt::format("no app called {} is playing{}", cite(app), did_you_mean(app, names)));
    }
    return streams;
}

/// Where an app would play with no upmixer.
Graph::Node way_out(AudioSession& session) {
    const Graph& graph = session.graph();
    const Graph::Node* sink = graph.find_sink(
        graph.default_sink == daemon::sink_name ? session.upmix_target() : graph.default_sink);
    if (sink == nullptr) {
        throw std::runtime_error("there is no other sink to move to");
    }
    return *sink;
}

}  // namespace

int route(const RouteOptions& options) {
    AudioSession session;
    const Graph& graph = session.graph();
    if (options.app.empty()) {
        list_apps(graph);
        return exit_done;
    }

    const Graph::Node sink = options.direction == "in" ? session.upmix_sink() : way_out(session);
    // An app sent back to the default device should go on following the default.
    const bool follow = !sink.is_ours() && sink.name == graph.default_sink;
    for (const Graph::Node& stream : streams_of(graph, options.app)) {
        session.connection().move_stream(stream.id, follow ? daemon::follow_default : sink.serial);
        session.await(
            [&] { return graph.find(stream.id) == nullptr || graph.is_linked(stream.id, sink.id); },
            fmt::format("{} did not move; the app may forbid it", app_name(stream)));
        fmt::print("{} plays to {}\n", app_name(stream), sink.name);
    }
    return exit_done;
}

}  // namespace upmix::cli
