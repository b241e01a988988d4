#include "cli/routing/route.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <stdexcept>
#include <tuple>
#include <vector>

#include "base/text.hpp"
#include "cli/exit_status.hpp"
#include "cli/routing/app_preset.hpp"
#include "cli/routing/audio_session.hpp"
#include "client/client.hpp"

namespace upmix::cli {
namespace {

std::string app_name(const Graph::Node& stream) {
    return printable(stream.title());
}

std::vector<Graph::Node> app_streams(const Graph& graph) {
    std::vector<Graph::Node> streams;
    for (const auto& [id, node] : graph.nodes) {
        if (node.is_app()) {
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
            names += (names.empty() ? "" : ", ") +
                     (pw::is_side_sink(node.name) ? pw::sink_name : printable(node.name));
        }
    }
    return names.empty() ? "-" : names;
}

void list_apps(const Graph& graph, const std::vector<AppStatus>& apps) {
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
        const auto app = std::ranges::find(apps, stream.id, &AppStatus::id);
        const bool has_preset = app != apps.end() && !app->preset.empty();
        fmt::print("{:4}  {:{}}  {}{}\n", stream.id, app_name(stream), width,
                   destinations(graph, stream),
                   has_preset ? ", with the preset " + printable(app->preset) : "");
    }
}

std::vector<Graph::Node> streams_of(const Graph& graph, const std::string& app) {
    std::vector<Graph::Node> streams;
    std::vector<std::string> names;
    const std::string wanted = lower_case(app);
    for (const Graph::Node& stream : app_streams(graph)) {
        names.push_back(app_name(stream));
        if (wanted == std::to_string(stream.id) || wanted == lower_case(stream.title()) ||
            wanted == lower_case(stream.name) ||
            wanted == lower_case(stream.property(pw::program_key))) {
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
std::string way_out(AudioSession& session) {
    const Graph& graph = session.graph();
    const bool is_device = !graph.default_sink.empty() && !pw::is_our_sink(graph.default_sink);
    const Graph::Node* sink =
        graph.find_sink(is_device ? graph.default_sink : session.upmix_target());
    if (sink == nullptr) {
        throw std::runtime_error("there is no other sink to move to");
    }
    return sink->name;
}

/// A filter before the upmixer mixes the app with others, so only all of them could leave.
void refuse_behind_filter(const Graph& graph, const Graph::Node& stream) {
    const Graph::Node* sink = graph.target_of(stream.id);
    if (sink != nullptr && !sink->is_ours() && graph.feeds_us(*sink)) {
        throw std::runtime_error(
            fmt::format("{} reaches the upmixer through {}, mixed with the other apps there",
                        app_name(stream), printable(sink->title())));
    }
}

}  // namespace

int route(const RouteOptions& options) {
    if (options.preset || options.no_preset) {
        choose_app_preset(options.app, options.preset);
        if (options.direction.empty()) {
            return exit_done;
        }
    }
    const bool inwards = options.direction != "out";
    if (inwards && !options.app.empty()) {
        try {
            std::ignore = DaemonClient::connect().presets();  // Any call starts it.
        } catch (const std::runtime_error&) {
            // It may run with no bus. If not, there will be no sink.
        }
    }
    const std::optional<DaemonClient> daemon = DaemonClient::find_running();
    AudioSession session;
    const Graph& graph = session.graph();
    if (options.app.empty()) {
        list_apps(graph, daemon ? daemon->status().apps : std::vector<AppStatus>{});
        return exit_done;
    }

    const std::string sink = inwards ? session.upmix_sink().name : way_out(session);
    for (const Graph::Node& stream : streams_of(graph, options.app)) {
        if (!inwards) {
            refuse_behind_filter(graph, stream);
        }
        if (daemon) {
            daemon->route_stream(stream.id, inwards);
        } else {
            session.connection().move_stream(stream.id, sink);
        }
        const auto arrived = [&] {
            const Graph::Node* reached = graph.target_of(stream.id);
            return graph.find(stream.id) == nullptr ||
                   (reached != nullptr &&
                    (inwards ? graph.feeds_us(*reached) : reached->name == sink));
        };
        session.await(arrived,
                      fmt::format("{} did not move; the app may forbid it", app_name(stream)));
        fmt::print("{} plays to {}\n", app_name(stream), printable(sink));
    }
    return exit_done;
}

}  // namespace upmix::cli
