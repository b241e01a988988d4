#include "daemon/desktop/target_tracker.hpp"

#include <algorithm>
#include <tuple>

#include "config/config_file.hpp"
#include "daemon/desktop/saved_state.hpp"
#include "daemon/desktop/stream_target.hpp"
#include "pipewire/effects_hosts.hpp"

namespace upmix::daemon {
namespace {

using pw::Graph;

/// While the routing script `intercepts`, every filter that plays to the device feeds the upmixer.
/// That is no loop: the script lets go of it once the upmixer plays to the filter.
bool can_play_to(const Graph& graph, const Graph::Node* sink, bool intercepts = false) {
    if (sink == nullptr || !graph.feeds_us(*sink)) {
        return sink != nullptr;
    }
    const auto is_intercepted = [&](const Graph::Node* node) {
        const Graph::Node* next = graph.target_of(node->id);
        return node->is_ours() || next == nullptr || !next->is_ours() ||
               (node->is_app() && node->flag("node.autoconnect") &&
                !names_upmixer(graph, wanted_target(graph, *node)));
    };
    return intercepts && !sink->is_ours() && !pw::is_effects_host(*sink) && is_intercepted(sink) &&
           std::ranges::all_of(graph.downstream(*sink), is_intercepted);
}

bool has_surrounds(const Graph& graph, const Graph::Node& sink) {
    return std::ranges::any_of(graph.input_positions(sink.id), [](const std::string& port) {
        const SpeakerInfo* speaker = find_speaker(port);
        return speaker != nullptr && speaker->zone == Zone::surround;
    });
}

/// The sinks that sound reaches from `node` before it comes to the upmixer or to its end.
std::vector<const Graph::Node*> sinks_after(const Graph& graph, const Graph::Node& node) {
    std::vector<const Graph::Node*> sinks = graph.downstream(node);
    sinks.erase(std::ranges::find_if(sinks, &Graph::Node::is_ours), sinks.end());
    std::erase_if(sinks, [](const Graph::Node* next) { return !next->is_sink(); });
    return sinks;
}

/// Whether a move of the output to `sink` is the work of a program that pulls in every stream.
bool is_pulled_to(const Graph& graph, const Graph::Node& sink, bool takes_default) {
    const std::vector<const Graph::Node*> beyond = graph.downstream(sink);
    const bool relays = std::ranges::any_of(
        beyond, [](const Graph::Node* node) { return node->is_sink() || node->is_playback(); });
    const bool has_company = std::ranges::any_of(graph.nodes, [&](const auto& entry) {
        return entry.second.is_app() && graph.moved_to(entry.first) == sink.name;
    });
    return pw::is_effects_host(sink) || graph.feeds_us(sink) || (relays && takes_default) ||
           (!beyond.empty() && has_company && graph.card_of(sink) == nullptr);
}

}  // namespace

void TargetTracker::configure(const std::string& target) {
    if (target != configured_) {
        configured_ = target;
        moved_to_.reset();
        named_card_.clear();
    }
}

void TargetTracker::update(const Graph& graph, const Circumstances& now, Step& step) {
    note_default(graph, step);
    note_move(graph, now, step);

    const Sink* sink = named_sink(graph, now.intercepts);
    named_ = sink != nullptr;
    if (named_) {
        upstream_.clear();
    } else if (now.held || !graph.managed) {
        sink = graph.find_sink(device_);
    }
    if (sink == nullptr) {
        sink = default_device(graph, now.intercepts);
    }
    request_ = sink == nullptr ? "" : sink->name;
    adopt(graph, sink);
}

bool TargetTracker::can_link(const Graph& graph, const Positions& ports) const {
    const Sink* sink = request_.empty() ? nullptr : graph.find_sink(request_);
    const Positions inputs = sink != nullptr ? graph.input_positions(sink->id) : Positions{};
    return std::ranges::all_of(
        ports, [&](const std::string& port) { return std::ranges::count(inputs, port) == 1; });
}

void TargetTracker::note_default(const Graph& graph, Step& step) {
    // The later of two wishes wins.
    if (!graph.configured_sink.empty() && !pw::is_our_sink(graph.configured_sink) &&
        std::exchange(configured_sink_, graph.configured_sink) != graph.configured_sink) {
        moved_to_.reset();
    }
    if (!pw::is_our_sink(graph.configured_sink)) {
        // The news that the upmixer is the default can come before the news that it was chosen.
        if (pw::is_our_sink(graph.default_sink)) {
            return;
        }
        last_default_ = graph.default_sink;
        if (!last_default_.empty() && !passed_over_.empty()) {
            passed_over_.clear();
            step.act(action::SaveNotes{SavedState::passed_over_name, {}});
        }
    } else if (!last_default_.empty()) {
        passed_over_.clear();
        for (const auto& [id, node] : graph.nodes) {
            if (node.is_sink() && !node.is_ours() && node.name != last_default_) {
                // Where one card has several sinks, only their full names tell them apart.
                const std::string_view stem = pw::card_stem(node.name);
                const bool same_card = stem == pw::card_stem(last_default_);
                passed_over_[same_card ? node.name : std::string(stem)] = node.title();
            }
        }
        last_default_.clear();
        step.act(action::SaveNotes{SavedState::passed_over_name, passed_over_});
    }
}

void TargetTracker::note_move(const Graph& graph, const Circumstances& now, Step& step) {
    if (const Sink* host = pw::find_effects_host(graph)) {
        effects_sink_ = host->name;
    } else if (graph.find_sink(effects_sink_) == nullptr) {
        effects_sink_.clear();
    }

    // A move belongs to one stream, and the next change of ports makes another.
    const std::optional<std::string> move = graph.moved_to(now.output);
    const bool is_new = move && move != request_;
    const std::optional<std::string> wish = is_new ? move : moved_to_;
    const Sink* sink = wish ? graph.find_sink(*wish) : nullptr;
    if (sink != nullptr && is_pulled_to(graph, *sink, now.takes_default)) {
        effects_sink_ = sink->is_ours() ? effects_sink_ : sink->name;
        if (is_new) {
            step.act(
                action::MoveStream{now.output, request_.empty() ? pw::follow_default : request_});
        } else {
            moved_to_.reset();
            named_card_.clear();
        }
    } else if (is_new && moved_to_ != move) {
        moved_to_ = move;
        named_card_.clear();
    }
}

const Graph::Node* TargetTracker::named_sink(const Graph& graph, bool intercepts) {
    const std::string& name = moved_to_ ? *moved_to_ : configured_;
    if (name.empty()) {
        named_card_.clear();
    }
    const Sink* sink = name.empty() ? nullptr : graph.follow_sink(name);
    for (const auto& [id, node] : graph.nodes) {
        if (sink == nullptr && node.is_sink() && !named_card_.empty() &&
            pw::card_name(graph, node) == named_card_) {
            sink = &node;
        }
    }
    problem_.clear();
    if (sink == nullptr) {
        return nullptr;
    }
    if (!can_play_to(graph, sink, intercepts)) {
        problem_ =
            "output.target is " + name + ", which would feed the sound back into the upmixer";
        return nullptr;
    }
    named_card_ = pw::card_name(graph, *sink);
    return sink;
}

const Graph::Node* TargetTracker::default_device(const Graph& graph, bool intercepts) {
    // The routing script can put the upmixer in the place of the user's choice.
    const Sink* sink = graph.find_sink(pw::is_our_sink(graph.default_sink) ? graph.configured_sink
                                                                           : graph.default_sink);
    const std::vector<std::string> was_upstream = std::exchange(upstream_, {});
    if (const Sink* speakers =
            intercepts && sink != nullptr ? speakers_behind(graph, *sink, was_upstream) : nullptr) {
        upstream_ = {sink->name};
        for (const Sink* filter : sinks_after(graph, *sink)) {
            if (filter != speakers) {
                upstream_.push_back(filter->name);
            }
        }
        return speakers;
    }
    const bool fit = can_play_to(graph, sink, intercepts) && !pw::is_effects_host(*sink);
    return fit ? sink : best_sink(graph);
}

// A filter that the user has made the default is as a rule the device, and may even protect its
// speakers. But one in stereo would leave surround speakers nothing to play.
const Graph::Node* TargetTracker::speakers_behind(
    const Graph& graph, const Sink& filter, const std::vector<std::string>& was_upstream) const {
    if (filter.is_ours() || graph.card_of(filter) != nullptr ||
        graph.input_positions(filter.id).size() > 2) {
        return nullptr;
    }
    std::vector<const Sink*> ends = sinks_after(graph, filter);
    std::erase_if(ends, [&](const Sink* sink) { return !sinks_after(graph, *sink).empty(); });
    // While its stream is being moved to the upmixer, it leads nowhere.
    const bool leads_to_us =
        graph.feeds_us(filter) || (std::ranges::count(was_upstream, filter.name) > 0 &&
                                   std::ranges::all_of(ends, [&](const Sink* end) {
                                       return std::ranges::count(was_upstream, end->name) > 0;
                                   }));
    const Sink* speakers = leads_to_us        ? graph.find_sink(device_)
                           : ends.size() == 1 ? ends.front()
                                              : nullptr;
    return speakers != nullptr && has_surrounds(graph, *speakers) ? speakers : nullptr;
}

const Graph::Node* TargetTracker::best_sink(const Graph& graph) const {
    const auto rank = [&](const Sink& sink) {
        const Graph::DeviceRoute* route = graph.route_of(sink);
        const bool passed_over = passed_over_.contains(sink.name) ||
                                 passed_over_.contains(std::string(pw::card_stem(sink.name)));
        return std::tuple(route == nullptr || route->available, !passed_over,
                          sink.number("priority.session", 0), sink.number("object.serial", 0));
    };
    const Sink* best = nullptr;
    for (const auto& [id, sink] : graph.nodes) {
        const bool listed = sink.is_sink() && !sink.media_class.ends_with("Internal");
        if (listed && can_play_to(graph, &sink) && !pw::is_effects_host(sink) &&
            (best == nullptr || rank(sink) > rank(*best))) {
            best = &sink;
        }
    }
    return best;
}

std::string TargetTracker::section() const {
    return headphones_ == pw::Graph::Headphones::jack ? device_ + std::string(jack_suffix)
                                                      : device_;
}

void TargetTracker::adopt(const Graph& graph, const Sink* sink) {
    if (sink == nullptr || sink->is_ours()) {
        return;
    }
    Positions ports = graph.input_positions(sink->id);
    if (!ports.empty()) {
        device_ = sink->name;
        ports_ = std::move(ports);
        headphones_ = graph.headphones_of(*sink);
    }
}

}  // namespace upmix::daemon
