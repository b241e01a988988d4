#include "daemon/desktop/app_inlets.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "daemon/desktop/inlet_plan.hpp"

namespace upmix::daemon {
namespace {

using pw::Graph;
using namespace std::chrono_literals;

// The apps' slots lie between these.
constexpr std::size_t calls_slot = 0;
constexpr std::size_t mono_calls_slot = app_slot_count - 1;

/// Players close their stream between two tracks. Longer keeps a sink that nothing plays to.
constexpr Clock::duration time_to_linger = 5s;
/// For a new sink to join those that run.
constexpr Clock::duration time_to_join = 300ms;
/// From when a stream's links work until it has started. Longer plays more of it with the general
/// settings.
constexpr Clock::duration time_to_start = 60ms;
/// A younger stream is moved at once: a fade would cost more of its start than the cut does.
constexpr Clock::duration age_to_fade = 1s;
/// Several of the longest blocks. It ends the wait if the graph stalls.
constexpr Clock::duration time_to_fade = 400ms;
/// For the session manager to link a stream to another sink.
constexpr Clock::duration time_to_move = 700ms;

/// The routing script asks the same, to know whether to wait for the daemon's choice.
bool has_telltale_word(const Graph::Node& stream, const AppRules& rules) {
    const AppIdentity app = identity_of(stream);
    const std::string text =
        lower_case(app.name + '\n' + app.program + '\n' + stream.property("media.role"));
    return std::ranges::any_of(rules.telltale_words(), [&](const std::string& word) {
        return text.find(word) != std::string::npos;
    });
}

/// Like the shared inlet that it stands in for, so a stream that moves over keeps its ports.
pw::Inlet twin_of(pw::Inlet inlet, std::string name, const std::string& users) {
    inlet.name = std::move(name);
    inlet.description = fmt::format("{} ({})", pw::node_description, printable(users));
    return inlet;
}

const pw::NodeReport::Sink* sink_named(const Situation& situation, const std::string& name) {
    const auto found = std::ranges::find_if(situation.node.sinks, [&](const auto& sink) {
        return sink.name == name && !sink.draining;
    });
    return found == situation.node.sinks.end() ? nullptr : &*found;
}

bool is_set_up(const Situation& situation, const pw::Inlet& inlet) {
    const pw::NodeReport::Sink* sink = sink_named(situation, inlet.name);
    return sink != nullptr && situation.graph.input_positions(sink->id) == inlet.ports;
}

bool plays_alone(const Graph& graph, pw::ObjectId stream, pw::ObjectId sink) {
    return std::ranges::none_of(graph.links, [&](const auto& entry) {
        const Graph::Link& link = entry.second;
        const Graph::Node* other =
            link.to == sink && link.from != stream ? graph.find(link.from) : nullptr;
        return other != nullptr && other->state == Graph::Node::State::running;
    });
}

}  // namespace

AppIdentity identity_of(const Graph::Node& stream) {
    return {stream.title(), stream.property(pw::program_key),
            canonical_role(stream.property("media.role"))};
}

AppPlan AppInlets::update(const Situation& situation, const Comes& comes, bool streams_wait,
                          Step& step) {
    const Graph& graph = situation.graph;
    const std::vector<pw::Inlet>& shared = situation.shape.inlets;
    if (shared.empty() || situation.shape.filter) {
        *this = {};
        return {};
    }
    const bool keeps_calls = !streams_wait && shared.size() > 1;
    if (keeps_calls) {
        open_for_calls(situation, 1);
        open_for_calls(situation, 2);
    }

    AppPlan plan;
    std::map<std::string, Stream> streams;
    for (const auto& [id, node] : graph.nodes) {
        // The formats are the last that the server tells of a stream.
        if (!node.is_app() || !node.plays_pcm) {
            continue;
        }
        Stream& stream = streams[node.serial] =
            streams_.try_emplace(node.serial, Stream{step.now}).first->second;
        const Graph::Node* sink = graph.target_of(id);
        // Behind another program's filter it is mixed with other apps.
        const bool arrives = sink == nullptr
                                 ? stream.slot || comes(node)
                                 : sink->is_ours() || (!graph.feeds_us(*sink) && comes(node));
        stream.slot = arrives && node.flag("node.autoconnect")
                          ? choose_slot(situation, node, stream, step)
                          : std::nullopt;
        if (streams_wait || !is_starting(graph, id, stream, step)) {
            hand_over(situation, node, stream, plan.gates, step);
        }
        if (stream.routed && (stream.route || has_telltale_word(node, situation.apps))) {
            plan.routes[node.serial] =
                stream.route ? std::optional(slots_[*stream.route]->inlet) : std::nullopt;
        }
    }
    streams_ = std::move(streams);
    free_unused_slots(situation, keeps_calls, step);
    describe(situation, plan);
    return plan;
}

std::optional<std::size_t> AppInlets::choose_slot(const Situation& situation,
                                                  const Graph::Node& node, Stream& stream,
                                                  Step& step) {
    const AppIdentity app = identity_of(node);
    const pw::Inlet& shared = inlet_for(situation.shape.inlets, node.channels);
    const auto serves = [&](std::size_t number) {
        const std::optional<Slot>& slot = slots_[number];
        return slot && slot->app == app && slot->inlet.layout == shared.layout;
    };
    // Even when its rule has gone.
    if (stream.slot && serves(*stream.slot)) {
        return stream.slot;
    }
    const AppSound::Origin origin = situation.apps.sound_of(app).origin;
    if (origin == AppSound::Origin::general) {
        return std::nullopt;
    }
    if (origin == AppSound::Origin::call && node.channels <= 2) {
        return open_for_calls(situation, node.channels);
    }

    std::optional<std::size_t> free;
    for (std::size_t number = mono_calls_slot - 1; number > calls_slot; --number) {
        if (serves(number)) {
            return number;
        }
        // A sink that drains still feeds its slot.
        if (!slots_[number] && std::ranges::count(situation.node.sinks, pw::app_sink_name(number),
                                                  &pw::NodeReport::Sink::name) == 0) {
            free = number;
        }
    }
    if (free) {
        slots_[*free] = {app, twin_of(shared, pw::app_sink_name(*free), app.name)};
    } else if (!std::exchange(stream.crowded_out, true)) {
        step.act(action::Log{
            Severity::warning,
            fmt::format("{} plays with the general settings, as {} apps have their own already",
                        cite(app.name), mono_calls_slot - 1)});
    }
    return free;
}

std::size_t AppInlets::open_for_calls(const Situation& situation, std::uint32_t channels) {
    const pw::Inlet& shared = inlet_for(situation.shape.inlets, channels);
    const bool mono = shared.ports.size() == 1;
    const std::size_t number = mono ? mono_calls_slot : calls_slot;
    pw::Inlet inlet = mono ? twin_of(shared, pw::mono_calls_sink_name, "mono calls and alerts")
                           : twin_of(shared, pw::calls_sink_name, "calls and alerts");
    std::optional<Slot>& slot = slots_[number];
    if (!slot || slot->inlet != inlet) {
        slot = {std::nullopt, std::move(inlet)};
    }
    return number;
}

// One that joins a running graph would lose the first block of a stream that was linked too soon.
bool AppInlets::is_ready(const Situation& situation, std::size_t slot, Step& step) {
    const pw::Inlet& inlet = slots_[slot]->inlet;
    const pw::NodeReport::Sink* sink = sink_named(situation, inlet.name);
    const bool active = is_set_up(situation, inlet) && sink->active;
    const bool overdue = slots_[slot]->starting.lasts(step, active, time_to_join);
    return active && (sink->running || !situation.node.running || overdue);
}

// A stream that is moved while its first links are being made can stall for good. So one whose
// inlet was not ready at first sight starts on a shared one.
bool AppInlets::is_starting(const Graph& graph, pw::ObjectId id, Stream& stream, Step& step) {
    const Clock::duration age = step.now - stream.first_seen;
    if (!stream.slot || stream.routed || age == 0s || age >= age_to_fade) {
        return false;
    }
    step.wake_at(stream.first_seen + age_to_fade);
    return !stream.linked.lasts(step, graph.carries_sound(id), time_to_start);
}

void AppInlets::hand_over(const Situation& situation, const Graph::Node& node, Stream& stream,
                          pw::Gates& gates, Step& step) {
    const bool due = !stream.routed || stream.route != stream.slot;
    if (!stream.slot) {
        stream.routed = true;
        stream.route.reset();
        return;
    }
    if (due && !is_ready(situation, *stream.slot, step)) {
        // One that has not come yet is not to come by way of a shared inlet.
        const Graph::Node* sink = situation.graph.target_of(node.id);
        stream.routed = stream.routed && sink != nullptr && sink->is_ours();
        return;
    }

    const std::string& to = slots_[*stream.slot]->inlet.name;
    const Graph::Node* from = situation.graph.target_of(node.id);
    const bool leaves = from != nullptr && from->is_ours() && from->name != to &&
                        node.state == Graph::Node::State::running;
    // Others on the same inlet would fade with it.
    const bool fades = leaves && plays_alone(situation.graph, node.id, from->id);
    if (due && leaves && step.now - stream.first_seen >= age_to_fade) {
        stream.moving.set(step, time_to_move);
    }
    const bool moving = stream.moving.pending(step);
    if (moving) {
        gates[to] = pw::InletGate::Mode::arriving;
    }
    if (moving && fades) {
        gates[from->name] = pw::InletGate::Mode::closed;
    }

    const pw::NodeReport::Sink* old = moving && fades ? sink_named(situation, from->name) : nullptr;
    const bool sounds = due && old != nullptr && !old->shut;
    if (stream.fading.lasts(step, sounds, time_to_fade) || !sounds) {
        stream.routed = true;
        stream.route = stream.slot;
    }
}

void AppInlets::free_unused_slots(const Situation& situation, bool keeps_calls, Step& step) {
    for (std::size_t number = 0; number < slots_.size(); ++number) {
        std::optional<Slot>& slot = slots_[number];
        if (!slot) {
            continue;
        }
        // The watchdog replaces all sinks at once.
        slot->inlet.generation = situation.shape.inlets.front().generation;
        const pw::NodeReport::Sink* sink = sink_named(situation, slot->inlet.name);
        const bool used = (sink != nullptr && situation.graph.is_fed(sink->id)) ||
                          std::ranges::any_of(streams_, [number](const auto& entry) {
                              return entry.second.slot == number || entry.second.route == number;
                          });
        slot->has_path =
            (used || slot->has_path) && !slot->unused.lasts(step, !used, time_to_linger);
        if (!slot->has_path && (slot->app || !keeps_calls)) {
            slot.reset();
        }
    }
}

void AppInlets::describe(const Situation& situation, AppPlan& plan) const {
    for (std::size_t number = 0; number < slots_.size(); ++number) {
        if (const std::optional<Slot>& slot = slots_[number]) {
            plan.inlets.push_back({slot->inlet, number, is_set_up(situation, slot->inlet)});
            if (!slot->has_path) {
                continue;
            }
            plan.inputs[number] = {slot->inlet.layout,
                                   slot->app ? situation.apps.sound_of(*slot->app).parameters
                                             : situation.apps.for_calls()};
        }
    }
}

}  // namespace upmix::daemon
