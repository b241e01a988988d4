#include "daemon/desktop/renegotiation_watch.hpp"

#include <utility>

namespace upmix::daemon {
namespace {

using pw::Graph;

/// Shorter could fall between two changes, and longer is more silence.
constexpr std::chrono::milliseconds time_to_come_to_rest{300};
/// By then any link that failed has been made again.
constexpr std::chrono::milliseconds time_to_be_relinked{1400};
/// After a longer pause than this, an app is suspended only for being idle.
constexpr std::chrono::seconds longest_interruption{2};

bool plays_through_us(const Graph& graph, const Graph::Node& node) {
    return node.is_app() && node.state == Graph::Node::State::running && graph.feeds_us(node);
}

}  // namespace

void RenegotiationWatch::update(const Graph& graph, Step& step) {
    std::erase_if(apps_, [&](const auto& entry) {
        return step.now - entry.second.last_playing >= longest_interruption;
    });
    for (const auto& [id, node] : graph.nodes) {
        if (const auto known = apps_.find(node.serial);
            known != apps_.end() &&
            std::exchange(known->second.suspensions, node.suspensions) != node.suspensions) {
            at_rest_.set(step, time_to_come_to_rest);
            relinked_.set(step, time_to_be_relinked);
        }
        if (plays_through_us(graph, node)) {
            apps_[node.serial] = {node.suspensions, step.now};
        }
    }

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
