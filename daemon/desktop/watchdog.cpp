#include "daemon/desktop/watchdog.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "daemon/desktop/renegotiation_watch.hpp"

namespace upmix::daemon {
namespace {

using pw::Graph;
using namespace std::chrono_literals;

/// Links come and go for this long whenever the graph changes.
constexpr Clock::duration time_to_relink = 500ms;
/// Several of the longest blocks.
constexpr Clock::duration longest_pause = 800ms;
/// A Bluetooth device can take this long to start.
constexpr Clock::duration longest_start = 5s;
/// How often the counts of blocks are read while an app plays.
constexpr Clock::duration sampling_interval = 400ms;
/// For new streams to be set up and linked on a busy machine.
constexpr Clock::duration time_to_take_effect = 1500ms;
/// More than `longest_pause`, so that a new stream has had to prove itself.
constexpr Clock::duration time_to_recover = 1300ms;
/// A link that holds for this long was not lost for a lasting reason.
constexpr Clock::duration time_to_hold = 250ms;
constexpr unsigned most_remedies = 3;
/// Each return is a gap if the fault is still there, so the time doubles for as long as it is.
constexpr Clock::duration shortest_time_aside = 10s;
constexpr Clock::duration longest_time_aside = 320s;

/// Their outputs. One that has stalled holds up all that comes after it.
std::vector<pw::ObjectId> filters_before_us(const Graph& graph) {
    std::vector<pw::ObjectId> outputs;
    for (const auto& [id, node] : graph.nodes) {
        if (node.is_app() && !node.property("node.link-group").empty() && graph.feeds_us(node)) {
            outputs.push_back(id);
        }
    }
    return outputs;
}

/// From apps that play. The sink runs all the same, on silence or on the other apps.
std::vector<pw::ObjectId> unready_links_into(const Graph& graph, pw::ObjectId sink) {
    std::vector<pw::ObjectId> unready;
    for (const auto& [id, link] : graph.links) {
        const Graph::Node* app = link.to == sink ? graph.find(link.from) : nullptr;
        if (app != nullptr && app->state == Graph::Node::State::running &&
            link.state == Graph::Link::State::idle) {
            unready.push_back(id);
        }
    }
    return unready;
}

/// The user has linked it to something else that plays, and unlinked what was in the way.
bool is_wired_by_hand(const Graph& graph, pw::ObjectId output,
                      const std::set<pw::PortPair>& links) {
    return std::ranges::any_of(graph.links, [&](const auto& entry) {
        const Graph::Link& link = entry.second;
        const Graph::Node* peer = link.from == output ? graph.find(link.to) : nullptr;
        return peer != nullptr && !links.contains(link.ports) && !graph.feeds_us(*peer) &&
               (peer->is_sink() ||
                std::ranges::any_of(graph.downstream(*peer), &Graph::Node::is_sink));
    });
}

}  // namespace

void Watchdog::update(const Situation& situation, const std::set<pw::PortPair>& links, Step& step) {
    if (aside_.passed(step)) {
        step.act(action::Log{Severity::info, "trying the upmixer again"});
        reset();
        relapse_.set(step, time_aside_);
    }
    if (stands_aside()) {
        return;
    }
    const pw::Outlet& outlet = situation.shape.outlet;
    const Graph::Node* device = situation.graph.find_sink(outlet.target);
    if (device == nullptr || outlet.closed || situation.shape.filter) {
        reset();
        return;
    }

    const std::optional<Fault> stall = find_stall(situation, *device, step);
    const std::optional<Fault> broken = find_break(situation, *device, links);
    const std::optional<Fault>& fault = broken ? broken : stall;
    if (recovery_.lasts(step, !fault && remedies_ > 0, trial_)) {
        step.act(action::Log{Severity::info, "the sound gets through again"});
        remedies_ = 0;
        patience_.clear();
    }
    if (!fault) {
        cause_.clear();
        linked_output_ = situation.node.output;
        if (remedies_ == 0) {
            patience_.clear();
        }
        return;
    }
    if (!patience_.is_set()) {
        // A new output waits for the session manager to give it ports, and for its first link.
        const bool is_new =
            situation.node.output != linked_output_ || linked_output_ == pw::no_object;
        patience_.set(step, !broken ? 0s : is_new ? time_to_take_effect : time_to_relink);
    }
    if (patience_.passed(step)) {
        mend(*fault, situation.graph, links, step);
    }
}

void Watchdog::reset() noexcept {
    progress_.clear();
    linked_output_ = pw::no_object;
    cause_.clear();
    remedies_ = 0;
    patience_.clear();
    recovery_.clear();
    aside_.clear();
}

std::string Watchdog::fault() const {
    if (cause_.empty()) {
        return {};
    }
    return stands_aside() ? "apps play straight to the device for now, as " + cause_
                          : "no sound gets through, as " + cause_;
}

std::optional<Watchdog::Fault> Watchdog::find_stall(const Situation& situation,
                                                    const Graph::Node& device, Step& step) {
    const Clock::duration limit =
        device.state == Graph::Node::State::running ? longest_pause : longest_start;
    std::map<pw::ObjectId, Progress> watched;
    const auto has_stalled = [&](pw::ObjectId id, std::uint64_t blocks) {
        const auto known = progress_.find(id);
        const bool same = known != progress_.end() && known->second.blocks == blocks;
        watched[id] = same ? known->second : Progress{blocks, step.now};
        step.wake_at(step.now + sampling_interval);
        return step.now - watched[id].since >= limit;
    };

    std::optional<Fault> fault;
    bool fed = false;
    for (const pw::NodeReport::Sink& sink : situation.node.sinks) {
        if (!sink.draining && situation.graph.is_played_to(sink.id)) {
            fed = true;
            for (const pw::ObjectId link : unready_links_into(situation.graph, sink.id)) {
                if (has_stalled(link, 0)) {
                    fault = {Fault::Place::streams,
                             "an app's link to " + sink.name + " has not started"};
                }
            }
            if (has_stalled(sink.id, sink.blocks)) {
                fault = {Fault::Place::streams, sink.name + " receives nothing of what apps play"};
            }
        }
    }
    if (fed && has_stalled(situation.node.output, situation.node.blocks) && !fault) {
        fault = {Fault::Place::streams, "the output has stalled"};
    }
    progress_ = std::move(watched);
    return fault;
}

std::optional<Watchdog::Fault> Watchdog::find_break(const Situation& situation,
                                                    const Graph::Node& device,
                                                    const std::set<pw::PortPair>& links) {
    const Graph& graph = situation.graph;
    if (device.state == Graph::Node::State::error) {
        return Fault{Fault::Place::device,
                     fmt::format("{} reports an error: {}", device.name, device.error)};
    }
    // A stream can leave the error state and run again, with ports that no longer carry anything.
    for (const pw::NodeReport::Sink& sink : situation.node.sinks) {
        const Graph::Node* node = sink.draining ? nullptr : graph.find(sink.id);
        if (node != nullptr && !node->error.empty()) {
            return Fault{Fault::Place::streams,
                         fmt::format("{} is in error: {}", sink.name, node->error)};
        }
    }
    const pw::ObjectId id = situation.node.output;
    if (const Graph::Node* node = graph.find(id); node != nullptr && !node->error.empty()) {
        return Fault{Fault::Place::output, "the output is in error: " + node->error};
    }
    for (const auto& [number, link] : graph.links) {
        if (link.state != Graph::Link::State::error) {
            continue;
        }
        const auto sink =
            std::ranges::find(situation.node.sinks, link.to, &pw::NodeReport::Sink::id);
        if (sink != situation.node.sinks.end() && !sink->draining) {
            return Fault{Fault::Place::streams, "an app's link to " + sink->name + " has failed"};
        }
        if (link.from == id && links.empty() && !situation.shape.outlet.encoder) {
            return Fault{Fault::Place::output,
                         "the output's link to " + device.name + " has failed"};
        }
    }
    // A bitstream's link is for `CodecChoice` to watch, which can fall back to PCM.
    if (situation.shape.outlet.encoder || is_wired_by_hand(graph, id, links)) {
        return std::nullopt;
    }
    if (!graph.is_linked(id, device.id)) {
        const Graph::Node* linked = graph.target_of(id);
        if (linked != nullptr && graph.feeds_us(*linked)) {
            return Fault{Fault::Place::output, "the output is linked back to the input"};
        }
        return Fault{links.empty() ? Fault::Place::output : Fault::Place::links,
                     "the output is not linked to " + device.name};
    }
    if (!graph.missing_links(links).empty()) {
        return Fault{Fault::Place::links, "the output has lost a link to " + device.name};
    }
    return std::nullopt;
}

void Watchdog::mend(const Fault& fault, const Graph& graph, const std::set<pw::PortPair>& links,
                    Step& step) {
    const auto report = [&](const char* remedy) {
        step.act(action::Log{Severity::warning, fault.cause + remedy});
    };
    const bool is_news = std::exchange(cause_, fault.cause) != fault.cause;
    if (fault.place == Fault::Place::device) {
        if (is_news) {
            report("");
        }
        return;  // Apps would fare no better on it.
    }
    patience_.set(step, time_to_take_effect);
    trial_ = fault.place == Fault::Place::streams ? time_to_recover : time_to_hold;
    if (++remedies_ > most_remedies) {
        time_aside_ = relapse_.pending(step) ? std::min(2 * time_aside_, longest_time_aside)
                                             : shortest_time_aside;
        aside_.set(step, time_aside_);
        report("; stepping aside, so that apps play straight to the device");
    } else if (fault.place == Fault::Place::links && remedies_ == 1) {
        for (const pw::PortPair& ports : graph.missing_links(links)) {
            step.act(action::Relink{ports});
        }
        report("; linking it again");
    } else if (fault.place == Fault::Place::streams) {
        // A filter or an app that has stalled holds up its inlet.
        for (const pw::ObjectId filter : filters_before_us(graph)) {
            step.act(action::SuspendNode{filter});
        }
        restart_apps(graph, step);
        ++inlet_generation_;
        ++output_generation_;
        report("; replacing the streams");
    } else {
        ++output_generation_;
        report("; replacing the output");
    }
}

}  // namespace upmix::daemon
