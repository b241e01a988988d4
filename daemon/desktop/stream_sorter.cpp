#include "daemon/desktop/stream_sorter.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "daemon/desktop/inlet_plan.hpp"
#include "daemon/desktop/stream_target.hpp"

namespace upmix::daemon {
namespace {

using pw::Graph;
using Target = std::optional<std::string>;

/// Stands for a request that named the upmixer by a serial, as mixers do. The session manager
/// remembers such a move for the app, and goes on doing so only while the target is a serial.
constexpr const char* upmixer_by_serial = "upmix by serial";

/// What the user or the app has asked for, in a form that outlasts the sinks.
Target lasting_request(const Graph& graph, const Graph::Node& stream) {
    Target request = requested_target(graph, stream);
    if (request && !pw::is_our_sink(*request) && names_upmixer(graph, *request)) {
        return upmixer_by_serial;
    }
    // The session manager forgets an app's own wish when the upmixer is the default for a moment,
    // for want of speakers. An app that names the chosen default means whichever is the default.
    if (!request && names_upmixer(graph, target_in_properties(stream))) {
        return graph.configured_sink == pw::sink_name ? pw::follow_default : pw::sink_name;
    }
    return request;
}

void assign(const Graph& graph, pw::ObjectId stream, const Target& target, const Target& request,
            Step& step) {
    const auto annotate = [&](const char* key, const Target& value) {
        if (graph.find_metadata(stream, key) != value) {
            step.act(action::Annotate{stream, key, value});
        }
    };
    if (graph.find_metadata(stream, pw::target_key) != target) {
        step.act(action::MoveStream{stream, target});
    }
    annotate(assigned_target_key, target != request ? target : std::nullopt);
    annotate(requested_target_key, target != request ? request : std::nullopt);
}

/// The target with which the session manager would do what `request` says.
Target as_target(const Target& request) {
    return request == upmixer_by_serial ? pw::sink_name : request;
}

/// Where a stream is bound, and where the rules want it.
struct Bearing {
    Target request;
    const Graph::Node* named_sink;
    bool arrives;  ///< The session manager would link it to the upmixer.
    bool belongs;
};

Bearing bearing_of(const Graph& graph, const Graph::Node& stream, const RoutingRules& rules,
                   bool takes_default) {
    const Target request = lasting_request(graph, stream);
    const std::string wanted = request ? *as_target(request) : wanted_target(graph, stream);
    const bool named = names_upmixer(graph, wanted);
    const bool by_default = !named && graph.resolve(wanted) == nullptr;
    const bool chosen = by_default && rules.choices.upmixed(stream).value_or(takes_default);
    return {.request = request,
            .named_sink = graph.resolve(wanted),
            .arrives = named || (by_default && takes_default),
            .belongs =
                stream.plays_pcm && stream.serial != rules.exclusive_stream && (named || chosen)};
}

class Sorter {
public:
    Sorter(const Situation& situation, const RoutingRules& rules, bool takes_default)
        : graph_(situation.graph),
          sinks_(situation.node.sinks),
          rules_(rules),
          takes_default_(takes_default) {}

    void sort(const Graph::Node& stream, Step& step) const {
        const auto [request, named_sink, arrives, belongs] =
            bearing_of(graph_, stream, rules_, takes_default_);
        if (belongs && !rules_.inlets.empty()) {
            if (const Graph::Node* sink = open_sink(inlet_of(stream))) {
                assign(graph_, stream.id, target_for(*sink, request, arrives), request, step);
            }
        } else if (arrives && !sinks_.empty() && !rules_.device.empty() &&
                   (stream.plays_pcm || stream.serial == rules_.exclusive_stream)) {
            assign(graph_, stream.id, rules_.device, request, step);
        } else {
            assign(graph_, stream.id, as_target(request), request, step);
        }
    }

private:
    [[nodiscard]] const pw::Inlet& inlet_of(const Graph::Node& stream) const {
        if (const auto route = rules_.app_routes.find(stream.serial);
            route != rules_.app_routes.end()) {
            if (const std::optional<pw::Inlet>& own = route->second) {
                return *own;
            }
        }
        return inlet_for(rules_.inlets, stream.channels);
    }

    /// Null until it can be linked to.
    [[nodiscard]] const Graph::Node* open_sink(const pw::Inlet& inlet) const {
        for (const pw::NodeReport::Sink& sink : sinks_) {
            if (!sink.draining && sink.name == inlet.name &&
                graph_.input_positions(sink.id) == inlet.ports) {
                return graph_.find(sink.id);
            }
        }
        return nullptr;
    }

    /// A name, where that will do, as the session manager remembers no name.
    [[nodiscard]] Target target_for(const Graph::Node& sink, const Target& request,
                                    bool arrives) const {
        const bool ambiguous =
            std::ranges::count(sinks_, sink.name, &pw::NodeReport::Sink::name) > 1;
        if (ambiguous || request == upmixer_by_serial) {
            return sink.serial;
        }
        const bool arrives_there =
            arrives && sink.name == pw::sink_name && !(request && pw::is_side_sink(*request));
        return arrives_there ? request : sink.name;
    }

    const Graph& graph_;
    const std::vector<pw::NodeReport::Sink>& sinks_;
    const RoutingRules& rules_;
    bool takes_default_;
};

}  // namespace

void sort_streams(const Situation& situation, const RoutingRules& rules, bool takes_default,
                  Step& step) {
    const Sorter sorter(situation, rules, takes_default);
    for (const auto& [id, stream] : situation.graph.nodes) {
        if (stream.is_app() && stream.flag("node.autoconnect") &&
            !is_behind_us(situation.graph, stream)) {
            sorter.sort(stream, step);
        }
    }
}

bool comes_to_upmixer(const Graph& graph, const Graph::Node& stream, const RoutingRules& rules,
                      bool takes_default, bool scripted) {
    const Bearing bearing = bearing_of(graph, stream, rules, takes_default);
    const bool names_device =
        bearing.named_sink != nullptr && bearing.named_sink->name == rules.device;
    const bool intercepted =
        scripted && names_device && rules.choices.upmixed(stream).value_or(rules.before_device);
    return (bearing.belongs || intercepted) && !is_behind_us(graph, stream);
}

void release_streams(const Graph& graph, Step& step) {
    for (const auto& [id, stream] : graph.nodes) {
        if (graph.find_metadata(id, assigned_target_key)) {
            const Target target = as_target(requested_target(graph, stream));
            assign(graph, id, target, target, step);
        }
    }
}

void ClientUpmixSwitch::update(const Graph& graph, Step& step) {
    std::set<std::string> switched_off;
    for (const auto& [id, stream] : graph.nodes) {
        if (switched_off_.contains(stream.serial)) {
            switched_off.insert(stream.serial);
        } else if (stream.is_app() && stream.upmixes && stream.channels > 0) {
            const Graph::Node* sink = graph.target_of(id);
            if (sink != nullptr && sink->is_ours() &&
                graph.input_positions(sink->id).size() > std::max(stream.channels, 2U)) {
                switched_off.insert(stream.serial);
                step.act(action::StopClientUpmix{id});
            }
        }
    }
    switched_off_ = std::move(switched_off);
}

}  // namespace upmix::daemon
