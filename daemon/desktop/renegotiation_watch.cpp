#include "daemon/desktop/renegotiation_watch.hpp"

#include <utility>

namespace upmix::daemon {
namespace {

/// Shorter could fall between two changes, and longer is more silence.
constexpr std::chrono::milliseconds time_to_come_to_rest{300};
/// After a longer pause than this, links are negotiated again only because the device slept.
constexpr std::chrono::seconds longest_interruption{2};

}  // namespace

void RenegotiationWatch::update(const pw::Graph& graph, Step& step) {
    const bool was_playing = step.now - last_playing_ < longest_interruption;
    std::map<pw::ObjectId, unsigned> negotiations;
    for (const auto& [id, link] : graph.links) {
        if (const pw::Graph::Node* sink = graph.find(link.to); sink != nullptr && sink->is_ours()) {
            negotiations[id] = link.negotiations;
            if (graph.is_played_to(link.to)) {
                last_playing_ = step.now;
            }
            if (was_playing && link.negotiations > 1 && link.negotiations != negotiations_[id]) {
                at_rest_.set(step, time_to_come_to_rest);
            }
        }
    }
    negotiations_ = std::move(negotiations);
    if (!at_rest_.passed(step)) {
        return;
    }
    at_rest_.clear();
    for (const auto& [id, app] : graph.nodes) {
        if (app.is_app() && app.state == pw::Graph::Node::State::running && graph.feeds_us(app)) {
            step.act(action::RestartNode{id});
        }
    }
}

}  // namespace upmix::daemon
