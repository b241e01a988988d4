#include "tests/daemon/world.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <stdexcept>
#include <tuple>

namespace upmix::daemon {
namespace {

/// Policies that need more steps than this at one time are fighting each other.
constexpr int most_steps = 20;

std::shared_ptr<Ac3Encoder> no_encoder() {
    throw std::runtime_error("none");
}

}  // namespace

World::World(SavedState saved) : desktop_(std::move(saved), no_encoder) {
    settings.input_layout = nullptr;
}

void World::start_manager(Integration integration) {
    graph.managed = true;
    graph.smart_filters = integration != Integration::none;
    graph.routing_script = integration == Integration::script;
}

void World::stop_manager() {
    graph.managed = graph.smart_filters = graph.routing_script = false;
    graph.metadata.clear();
}

pw::ObjectId World::add_node(const std::string& name, const std::string& media_class,
                             const Positions& ports) {
    const pw::ObjectId id = next_id_++;
    pw::Graph::Node& added = graph.nodes[id] = {id, std::to_string(1000 + id), name, media_class};
    if (added.is_ours()) {
        added.properties["node.link-group"] = "upmixd";
    }
    for (std::uint32_t index = 0; index < ports.size(); ++index) {
        (added.is_sink() ? graph.input_ports : graph.output_ports)[next_id_++] = {id, index,
                                                                                  ports[index]};
    }
    return id;
}

pw::ObjectId World::plug(const std::string& name, const Positions& ports, int priority) {
    pw::Graph::Node& sink = graph.nodes[add_node(name, "Audio/Sink", ports)];
    sink.properties["priority.session"] = std::to_string(priority);
    sink.volume.channels.assign(ports.size(), 1);
    sink.state = pw::Graph::Node::State::running;
    return sink.id;
}

pw::ObjectId World::start_app(const std::string& name, std::uint32_t channels) {
    pw::Graph::Node& app = graph.nodes[add_node(name, "Stream/Output/Audio", {})];
    app.properties["node.autoconnect"] = "true";
    app.channels = channels;
    app.plays_pcm = true;
    return app.id;
}

void World::remove(const std::string& name) {
    if (const pw::Graph::Node* found = find(name)) {
        remove(found->id);
    }
}

void World::remove(pw::ObjectId id) {
    const auto is_its_port = [id](const auto& port) { return port.second.node == id; };
    std::erase_if(graph.input_ports, is_its_port);
    std::erase_if(graph.output_ports, is_its_port);
    std::erase_if(graph.links, [id](const auto& link) {
        return link.second.from == id || link.second.to == id;
    });
    graph.remove(id);
}

void World::link(const std::string& app, const std::string& sink) {
    const pw::ObjectId from = find(app)->id;
    std::erase_if(graph.links, [from](const auto& old) { return old.second.from == from; });
    graph.links[next_id_++] = {
        .from = from, .to = graph.find_sink(sink)->id, .state = pw::Graph::Link::State::ready};
    graph.nodes[from].state = pw::Graph::Node::State::running;
}

void World::route(const std::string& app, bool upmixed) {
    Step decided{now_};
    desktop_.route(situation(), *find(app), upmixed, decided);
    for (const Action& action : decided.actions) {
        perform(action);
    }
}

void World::run(Clock::duration duration) {
    const Clock::time_point end = now_ + duration;
    for (;;) {
        int steps = 0;
        while (step()) {
            REQUIRE(++steps < most_steps);
        }
        if (now_ == end) {
            return;
        }
        REQUIRE((!wakes || next_ > now_));
        now_ = wakes ? std::min(next_, end) : end;
        if (blocks_flow) {
            ++node.blocks;
            for (pw::NodeReport::Sink& sink : node.sinks) {
                ++sink.blocks;
            }
        }
    }
}

const pw::Graph::Node* World::find(const std::string& name) const {
    const auto found = std::ranges::find_if(
        graph.nodes, [&](const auto& entry) { return entry.second.name == name; });
    return found == graph.nodes.end() ? nullptr : &found->second;
}

std::string World::target_of(const std::string& app) const {
    return graph.find_metadata(find(app)->id, pw::target_key).value_or("none");
}

std::string World::rule(const std::string& key) const {
    return plan.sink_properties.at("upmixd." + key);
}

std::string World::heard_on() const {
    const pw::Graph::Node* sink = graph.target_of(node.output);
    return sink != nullptr ? sink->name : "";
}

Situation World::situation() const {
    return {graph, settings, apps, true, true, shape_, node, requests};
}

bool World::step() {
    elect_default();
    Step decided{now_};
    const Situation present = situation();
    requests = {};
    desktop_.follow_device(present, decided);
    const pw::Properties rules_before = plan.sink_properties;
    plan = desktop_.plan(present, decided);
    wakes = decided.next.has_value();
    next_ = decided.next.value_or(now_);
    for (const Action& action : decided.actions) {
        perform(action);
    }
    const bool inlets_changed = open_app_inlets();
    if (plan.shape != shape_) {
        take_shape();
        return true;
    }
    return make_links() || inlets_changed || !decided.actions.empty() ||
           plan.sink_properties != rules_before;
}

void World::perform(const Action& action) {
    const auto put = [this](pw::ObjectId id, const std::string& key, const auto& value) {
        REQUIRE(graph.managed);
        graph.metadata.erase({id, key});
        if (value) {
            graph.metadata[{id, key}] = *value;
        }
    };
    if (const auto* move = std::get_if<action::MoveStream>(&action)) {
        put(move->stream, pw::target_key, move->target);
        moves += graph.find(move->stream)->is_app() ? 1 : 0;
    } else if (const auto* note = std::get_if<action::Annotate>(&action)) {
        put(note->stream, note->key, note->value);
    } else if (const auto* choice = std::get_if<action::SetDefaultSink>(&action)) {
        choose_default(choice->name);
    } else if (std::holds_alternative<action::RepeatDefaultSink>(action)) {
        ++default_repeats;
    } else if (const auto* volume = std::get_if<action::SetVolume>(&action)) {
        pw::Volume& held = graph.nodes.at(volume->sink).volume;
        held = volumes_hold ? volume->volume : held;
    } else if (const auto* relink = std::get_if<action::Relink>(&action)) {
        made_links_.erase(relink->ports);
    } else if (const auto* close = std::get_if<action::CloseSink>(&action)) {
        sinks_closed_in_use += graph.is_fed(close->sink) ? 1 : 0;
        std::erase_if(node.sinks, [&](const auto& sink) { return sink.id == close->sink; });
        remove(close->sink);
    } else if (const auto* restart = std::get_if<action::RestartNode>(&action)) {
        restarted.push_back(graph.find(restart->node)->name);
    } else if (const auto* stalled = std::get_if<action::SuspendNode>(&action)) {
        suspended.push_back(graph.find(stalled->node)->name);
    } else if (const auto* saved = std::get_if<action::SaveNotes>(&action)) {
        notes[std::string(saved->name)] = saved->notes;
    } else if (const auto* line = std::get_if<action::Log>(&action)) {
        log.push_back(line->text);
    }
}

void World::take_shape() {
    shape_ = plan.shape;
    remove(std::exchange(node.output, pw::no_object));
    made_links_.clear();
    if (shape_.filter) {
        REQUIRE(node.sinks.empty());
        return;
    }
    for (pw::NodeReport::Sink& sink : node.sinks) {
        sink.draining = sink.draining || (!app_sinks_.contains(sink.id) &&
                                          std::ranges::count(shape_.inlets, inlets_[sink.id]) == 0);
    }
    for (const pw::Inlet& inlet : shape_.inlets) {
        if (std::ranges::none_of(node.sinks, [&](const auto& sink) {
                return !sink.draining && inlets_[sink.id] == inlet;
            })) {
            const pw::ObjectId id = add_node(inlet.name, "Audio/Sink", inlet.ports);
            inlets_[id] = inlet;
            node.sinks.push_back({id, inlet.name});
        }
    }
    if (!shape_.outlet.closed) {
        node.output = add_node(pw::output_name, "Stream/Output/Audio", shape_.outlet.ports);
        graph.nodes[node.output].properties[pw::target_key] = shape_.outlet.target;
    }
}

bool World::open_app_inlets() {
    bool changed = false;
    for (pw::NodeReport::Sink& sink : node.sinks) {
        if (app_sinks_.contains(sink.id) &&
            std::ranges::count(plan.apps.inlets, inlets_[sink.id], &pw::AppInlet::inlet) == 0) {
            changed = !std::exchange(sink.draining, true) || changed;
        }
    }
    for (const pw::AppInlet& app : plan.apps.inlets) {
        const auto open = std::ranges::find_if(node.sinks, [&](const auto& sink) {
            return !sink.draining && inlets_[sink.id] == app.inlet;
        });
        if (open == node.sinks.end()) {
            const pw::ObjectId id = add_node(app.inlet.name, "Audio/Sink", app.inlet.ports);
            inlets_[id] = app.inlet;
            app_sinks_.insert(id);
            node.sinks.push_back({.id = id, .name = app.inlet.name, .active = false});
            changed = true;
        } else if (app.set_up) {
            changed = !std::exchange(open->active, true) || changed;
        }
    }
    return changed;
}

bool World::make_links() {
    bool made = false;
    for (const pw::PortPair& ports : plan.links) {
        if (made_links_.insert(ports).second && links_hold) {
            graph.links[next_id_++] = {node.output, graph.input_ports.at(ports.second).node, ports};
            made = true;
        }
    }
    return made;
}

/// What the rules ask for, or the user's choice, or else the sink of highest priority.
void World::elect_default() {
    const auto asked = plan.sink_properties.find("upmixd.default-sink");
    const auto rank = [&](const auto& entry) {
        const pw::Graph::Node& sink = entry.second;
        return std::tuple(sink.is_sink(),
                          graph.routing_script && asked != plan.sink_properties.end() &&
                              sink.name == asked->second,
                          sink.name == graph.configured_sink, sink.number("priority.session", 0),
                          sink.name == pw::sink_name);
    };
    const auto best = std::ranges::max_element(graph.nodes, {}, rank);
    const bool found = graph.managed && best != graph.nodes.end() && best->second.is_sink();
    graph.default_sink = found ? best->second.name : "";
}

}  // namespace upmix::daemon
