#include "daemon/desktop/desktop.hpp"

#include <algorithm>

#include "daemon/desktop/inlet_plan.hpp"
#include "daemon/desktop/output_plan.hpp"

namespace upmix::daemon {
namespace {

using namespace std::chrono_literals;

/// A session manager that starts shows its parts one after another, within this time.
constexpr Clock::duration time_to_load = 1500ms;
/// An app that has not left the sinks by then cannot be moved.
constexpr Clock::duration time_to_drain = 1s;
constexpr Clock::duration time_to_notice = 400ms;
/// For the device to go back to PCM, and to take its volume.
constexpr Clock::duration time_to_leave_bitstream = 2s;

std::set<pw::PortPair> links_to_sockets(const pw::Graph& graph, pw::ObjectId output,
                                        const std::vector<pw::Socket>& sockets) {
    std::set<pw::PortPair> links;
    for (const pw::Socket& socket : sockets) {
        const pw::Graph::Node* sink = graph.find_sink(socket.device);
        for (const auto& [from, port] : graph.output_ports) {
            if (sink == nullptr || port.node != output || port.position != socket.port) {
                continue;
            }
            for (const auto& [to, input] : graph.input_ports) {
                if (input.node == sink->id && input.position == socket.position) {
                    links.emplace(from, to);
                }
            }
        }
    }
    return links;
}

/// None while they would close a loop, which the routing script is about to open.
std::set<pw::PortPair> links_for(const Situation& situation) {
    const pw::Graph& graph = situation.graph;
    const pw::Outlet& outlet = situation.shape.outlet;
    const pw::Graph::Node* sink = outlet.self_linked ? graph.find_sink(outlet.target) : nullptr;
    if (sink == nullptr || graph.feeds_us(*sink)) {
        return {};
    }
    return outlet.sockets.empty() ? graph.matching_ports(situation.node.output, sink->id)
                                  : links_to_sockets(graph, situation.node.output, outlet.sockets);
}

/// Some app would be much louder on the device.
bool protects_an_app(const Situation& situation, const NodePlan& plan) {
    const auto protects = [&](const Parameters& parameters) {
        return protective_gain(situation, parameters, *plan.speakers.wiring.layout,
                               plan.faders.output) < 1;
    };
    return protects(situation.settings.parameters) ||
           std::ranges::any_of(plan.apps.inputs, [&](const AppInput& app) {
               return app.layout != nullptr && protects(app.parameters);
           });
}

}  // namespace

Desktop::Desktop(SavedState saved, CodecChoice::EncoderLoader load_encoder)
    : target_(std::move(saved.passed_over)),
      codec_(std::move(load_encoder)),
      borrowed_default_(std::move(saved.borrowed_default)),
      choices_(std::move(saved.app_choices)),
      volume_(saved.inherited_volume, saved.output_volume) {}

void Desktop::follow_device(const Situation& situation, Step& step) {
    target_.configure(situation.settings.output_target);
    if (!situation.settled) {
        return;
    }
    note_integration(situation.graph, step);
    if (situation.settings.node_mode == NodeMode::filter) {
        target_.observe_filter(situation.graph,
                               situation.shape.filter ? situation.node.output : pw::no_object);
        return;
    }
    const bool current =
        !situation.shape.filter && situation.shape.outlet.target == target_.request();
    target_.update(
        situation.graph,
        {.output = current ? situation.node.output : pw::no_object,
         .takes_default = takes_default(situation),
         .intercepts = integration_ == Integration::script && before_device(situation.settings),
         .held = codec_.switching(step)},
        step);
}

NodePlan Desktop::plan(const Situation& situation, Step& step) {
    const pw::Graph& graph = situation.graph;
    if (situation.ready && graph.managed && !situation.shape.filter) {
        claim_.update(graph, device(), takes_default(situation), !situation.sounding, step);
    } else {
        claim_.forget();
    }
    if (situation.settled) {
        // The apps are about to play straight to the device, which takes a volume only with PCM.
        codec_.update(situation, device(), leaving_bitstream_.is_set(), step);
        links_ = links_for(situation);
        watchdog_.update(situation, links_, step);
        renegotiation_watch_.update(graph, step);
    } else if (!situation.ready) {
        links_.clear();
        watchdog_.reset();
    }

    NodePlan plan;
    plan.faders = volume_.update(situation, device(), takes_default(situation), step);
    plan.speakers = plan_speakers(situation, plan.faders.shown, step);
    plan.shape = plan_shape(situation, plan.speakers, step);
    plan.links = links_;
    cover_for_attenuation(situation, plan, step);
    route_streams(situation, plan, step);
    // The graph must not stop with the app, as the end of its sound is still on its way. But a node
    // that is made to run before its links are ready can fail to start.
    const auto is_played_to = [&](const auto& sink) { return graph.is_played_to(sink.id); };
    plan.keep_running =
        situation.node.running && graph.carries_sound(situation.node.output) &&
        (situation.sounding || std::ranges::any_of(situation.node.sinks, is_played_to));
    close_drained_sinks(situation, step);

    plan.problem = !codec_.problem().empty()               ? codec_.problem()
                   : !plan.speakers.wiring.problem.empty() ? plan.speakers.wiring.problem
                                                           : target_.problem();
    plan.fault = watchdog_.fault();
    plan.device_holder = claim_.holder();
    return plan;
}

void Desktop::route(const Situation& situation, const pw::Graph::Node& stream, bool upmixed,
                    Step& step) {
    choices_.choose(situation.graph, stream, upmixed, takes_default(situation), step);
}

void Desktop::leave(Step& step) {
    if (volume_.device_lags()) {
        leaving_bitstream_.set(step, time_to_leave_bitstream);
    }
    leaving_.set(step, time_to_drain + (volume_.device_lags() ? time_to_leave_bitstream : 0s));
}

bool Desktop::has_left(const Situation& situation, Step& step) const {
    if (!leaving_.is_set() || (leaving_bitstream_.pending(step) && volume_.device_lags())) {
        return false;
    }
    return !withdraws(step) || situation.node.sinks.empty() || leaving_.passed(step);
}

void Desktop::note_integration(const pw::Graph& graph, Step& step) {
    const Integration shown = graph.routing_script  ? Integration::script
                              : graph.smart_filters ? Integration::smart_filter
                                                    : Integration::none;
    if (lesser_integration_.lasts(step, graph.managed && shown < integration_, time_to_load) ||
        shown > integration_) {
        integration_ = shown;
    }
}

bool Desktop::before_device(const Settings& settings) const noexcept {
    return settings.smart && integration_ != Integration::none;
}

bool Desktop::takes_default(const Situation& situation) const noexcept {
    return before_device(situation.settings) || pw::is_our_sink(situation.graph.default_sink);
}

// WirePlumber pauses media players whose sink is removed, so the script moves them first. Without
// it, a move would tie them to the device after the daemon has gone.
bool Desktop::withdraws(Step& step) const noexcept {
    return watchdog_.stands_aside() ||
           (leaving_.is_set() && integration_ == Integration::script &&
            !(leaving_bitstream_.pending(step) && volume_.device_lags()));
}

SpeakerSet Desktop::plan_speakers(const Situation& situation, const pw::Fader& volume, Step& step) {
    const Settings& settings = situation.settings;
    const Destination destination{target_.ports(), target_.is_headphones(),
                                  codec_.encoder() != nullptr};
    SpeakerSet alone{plan_output(settings, destination), {}};
    if (destination.is_headphones || destination.takes_bitstream || alone.wiring.layout->binaural ||
        settings.node_mode == NodeMode::filter || situation.node.sinks.empty()) {
        set_.reset();
    } else if (situation.settled) {
        const pw::Graph::Node* main = situation.graph.find_sink(target_.request());
        set_ =
            main != nullptr ? other_devices_.update(situation, *main, volume, step) : std::nullopt;
    }
    return set_.value_or(alone);
}

pw::Outlet Desktop::plan_outlet(const Situation& situation, const SpeakerSet& speakers) const {
    const Wiring& wiring = speakers.wiring;
    pw::Outlet outlet{
        .ports = wiring.ports,
        .target = target_.request(),
        .keep_alive = situation.settings.parameters.output.keep_alive || codec_.priming(),
        // A session manager that starts sets up every node again, which breaks one that is running.
        // With no output, ours all rest.
        .closed = !claim_.holder().empty() || !situation.graph.managed,
        .generation = watchdog_.output_generation() + codec_.attempts(),
        .encoder = codec_.encoder()};
    if (outlet.encoder) {
        outlet.target = device();
        outlet.hidden = true;
    } else if (!speakers.sockets.empty()) {
        outlet.sockets = speakers.sockets;
        outlet.self_linked = true;
    } else {
        // A graph that is halfway through a change may lack some of the device's ports.
        outlet.self_linked = situation.settled ? target_.can_link(situation.graph, wiring.ports)
                                               : situation.shape.outlet.self_linked;
        outlet.hidden = !outlet.self_linked && target_.must_hide();
    }
    return outlet;
}

pw::NodeShape Desktop::plan_shape(const Situation& situation, const SpeakerSet& speakers,
                                  Step& step) {
    const Wiring& wiring = speakers.wiring;
    pw::NodeShape shape;
    shape.inlets = plan_inlets(situation.settings);
    shape.inputs = engine_inputs(shape.inlets);
    shape.filter = situation.settings.node_mode == NodeMode::filter;
    if (shape.filter && situation.node.sinks.empty()) {
        shape.outlet.ports = wiring.ports;
    } else if (shape.filter || withdraws(step)) {
        shape.filter = false;
        shape.inlets.clear();
        shape.outlet = {.ports = wiring.ports, .target = target_.request(), .closed = true};
    } else {
        for (pw::Inlet& inlet : shape.inlets) {
            inlet.generation = watchdog_.inlet_generation();
        }
        shape.outlet = plan_outlet(situation, speakers);
    }
    return shape;
}

void Desktop::route_streams(const Situation& situation, NodePlan& plan, Step& step) {
    const pw::Graph& graph = situation.graph;
    const bool has_sinks = !situation.shape.filter && !situation.node.sinks.empty();
    const bool stays_away =
        situation.settings.node_mode == NodeMode::filter || watchdog_.stands_aside();
    const std::string needed = before_device(situation.settings) && !stays_away
                                   ? needed_default(graph, target_.named_device())
                                   : "";
    // Streams follow the node as it is, which lags the plan by a fade.
    const pw::NodeShape& shape = has_sinks ? situation.shape : plan.shape;
    RoutingRules rules{.choices = choices_,
                       .inlets = shape.inlets,
                       .before_device = situation.settings.smart,
                       .device = shape.outlet.target.empty() ? device() : shape.outlet.target,
                       .default_sink = needed,
                       .upstream = target_.upstream(),
                       .exclusive_stream = claim_.holder_serial(),
                       .telltale_words = situation.apps.telltale_words()};
    const bool scripted = integration_ == Integration::script;
    const bool can_move = situation.ready && graph.managed;

    const auto comes = [&](const pw::Graph::Node& stream) {
        return comes_to_upmixer(graph, stream, rules, takes_default(situation), scripted);
    };
    plan.apps = app_inlets_.update(situation, comes, scripted, step);
    rules.app_routes = plan.apps.routes;
    rules.hold = !stays_away && protects_an_app(situation, plan);

    bool rescan = false;
    if (can_move) {
        // This races the session manager to each new stream, so it waits for no settled graph.
        if (scripted || situation.shape.filter) {
            release_streams(graph, step);
        } else {
            sort_streams(situation, rules, takes_default(situation), step);
        }
        client_upmix_.update(graph, step);
    }
    if (can_move && situation.settled) {
        choices_.update(graph, step);
        borrowed_default_.update(graph, scripted ? "" : needed, step);
        default_reminder_.update(graph, step);
        rescan = has_sinks && link_watch_.update(graph, step);
    }
    rules.rescans = rescans_ += rescan ? 1 : 0;
    plan.sink_properties = to_properties(rules, graph, integration_);

    // Without the script, WirePlumber reads new properties only when a target changes. Any will do,
    // and a sink's means nothing.
    if (const pw::Graph::Node* sink = graph.find_sink(pw::sink_name); sink != nullptr && can_move) {
        const std::string order =
            sink->property("filter.smart") + sink->property("filter.smart.after");
        if ((std::exchange(smart_filter_order_, order) != order || rescan) && !scripted) {
            step.act(action::MoveStream{sink->id, pw::follow_default});
            step.act(action::MoveStream{sink->id, std::nullopt});
        }
    }
}

void Desktop::cover_for_attenuation(const Situation& situation, const NodePlan& plan, Step& step) {
    const bool aside = watchdog_.stands_aside();
    if (aside) {
        volume_.stand_in(situation.graph, device(),
                         protective_gain(situation, situation.settings.parameters,
                                         *plan.speakers.wiring.layout, plan.faders.output),
                         step);
    }
    // Not before the apps have left the device again.
    const bool is_back = !aside && volume_.stands_in() && situation.node.output != pw::no_object;
    if (returning_.lasts(step, is_back, time_to_drain)) {
        volume_.stand_in(situation.graph, device(), 1, step);
    }
}

void Desktop::close_drained_sinks(const Situation& situation, Step& step) {
    const std::vector<pw::NodeReport::Sink>& sinks = situation.node.sinks;
    const bool out_of_time =
        draining_.lasts(step, situation.shape.inlets.empty() && !sinks.empty(), time_to_drain);
    // Until the others can take them, apps may still be linked to one that drains.
    const bool replaced = std::ranges::all_of(sinks, [&](const pw::NodeReport::Sink& sink) {
        return sink.draining || !situation.graph.input_positions(sink.id).empty();
    });
    // The script keeps players from being paused. Without it, WirePlumber needs a moment to notice
    // that they have left.
    const Clock::duration grace = integration_ == Integration::smart_filter ? time_to_notice : 0s;
    std::map<pw::ObjectId, Deadline> unused;
    for (const pw::NodeReport::Sink& sink : sinks) {
        if (sink.draining && sink.id != pw::no_object) {
            Deadline& since = unused[sink.id] = unused_sinks_[sink.id];
            const bool drained = since.lasts(step, !situation.graph.is_fed(sink.id), grace);
            if (out_of_time || (situation.settled && replaced && drained)) {
                step.act(action::CloseSink{sink.id});
            }
        }
    }
    unused_sinks_ = std::move(unused);
}

}  // namespace upmix::daemon
