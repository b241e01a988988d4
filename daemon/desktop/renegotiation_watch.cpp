#include "daemon/desktop/renegotiation_watch.hpp"

#include <utility>

namespace upmix::daemon {
namespace {

using pw::Graph;

/// Shorter could fall between two changes, and longer is more silence.
constexpr std::chrono::milliseconds time_to_come_to_rest{300};
/// By then any link that failed has been made again.
constexpr std::chrono::milliseconds time_to_be_relinked{1400};
/// After a longer pause than this, links are negotiated again only because the device slept.
constexpr std::chrono::seconds longest_interruption{2};

bool plays_through_us(const Graph& graph, const Graph::Node& node) {
    return node.is_app() && node.state == Graph::Node::State::running && graph.feeds_us(node);
}

}  // namespace

void RenegotiationWatch::update(const Graph& graph, Step& step) {
    const bool was_playing = step.now - last_playing_ < longest_interruption;
    bool renegotiated = false;
    std::map<pw::ObjectId, unsigned> negotiations;
    for (const auto& [id, link] : graph.links) {
        if (const Graph::Node* sink = graph.find(link.to); sink != nullptr && sink->is_ours()) {
            negotiations[id] = link.negotiations;
            renegotiated |= link.negotiations > 1 && link.negotiations != negotiations_[id];
            renegotiated |= link.state == Graph::Link::State::error;
            if (graph.is_played_to(link.to)) {
                last_playing_ = step.now;
            }
        }
    }
    if (renegotiated && was_playing) {
        at_rest_.set(step, time_to_come_to_rest);
        relinked_.set(step, time_to_be_relinked);
    }
    negotiations_ = std::move(negotiations);

    if (at_rest_.passed(step)) {
        at_rest_.clear();
        restart_apps(graph, step);
    }
    if (relinked_.passed(step)) {
        relinked_.clear();
        for (const auto& [id, app] : graph.nodes) {
            if (app.flag("node.always-process") && plays_through_us(graph, app)) {
                step.act(action::RestartNode{id});
            }
        }
    }
}

void restart_apps(const Graph& graph, Step& step) {
    for (const auto& [id, app] : graph.nodes) {
        if (plays_through_us(graph, app)) {
            step.act(action::RestartNode{id});
        }
    }
}

}  // namespace upmix::daemon
