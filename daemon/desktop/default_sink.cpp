#include "daemon/desktop/default_sink.hpp"

#include <algorithm>

#include "daemon/desktop/saved_state.hpp"
#include "pipewire/effects_hosts.hpp"

namespace upmix::daemon {
namespace {

constexpr std::chrono::seconds time_to_follow{1};

bool plays_past_us(const pw::Graph& graph, const pw::Graph::Node& host) {
    return !graph.feeds_us(host) &&
           std::ranges::any_of(graph.downstream(host), &pw::Graph::Node::is_sink);
}

}  // namespace

std::string needed_default(const pw::Graph& graph, const std::string& named_device) {
    const pw::Graph::Node* host = pw::find_effects_host(graph);
    if (host == nullptr) {
        return named_device;
    }
    return graph.configured_sink == host->name ? "" : pw::sink_name;
}

void BorrowedDefault::update(const pw::Graph& graph, const std::string& needed, Step& step) {
    const pw::Graph::Node* present = graph.find_sink(graph.default_sink);
    if (present == nullptr) {
        return;
    }
    const pw::Graph::Node* host = pw::find_effects_host(graph);
    const bool is_ours = graph.configured_sink == pw::sink_name;
    if (!needed.empty() && !is_ours && !present->is_ours() && present->name != needed &&
        present != host) {
        saved_ = {{"default", graph.configured_sink}};
        step.act(action::SaveNotes{SavedState::borrowed_default_name, saved_});
        step.act(action::SetDefaultSink{pw::sink_name});
        step.act(action::Log{Severity::info, "the upmixer is the default sink while " +
                                                 (host != nullptr ? host->title() + " is there"
                                                                  : "it plays to " + needed)});
        patience_.set(step, time_to_follow);
    } else if (saved_.empty()) {
        return;
    } else if (needed.empty()) {
        if (is_ours) {
            step.act(action::SetDefaultSink{saved_["default"]});
        }
        saved_.clear();
        step.act(action::SaveNotes{SavedState::borrowed_default_name, saved_});
    } else if (host != nullptr && is_ours && patience_.passed(step) &&
               plays_past_us(graph, *host) &&
               std::exchange(reminded_, host->serial) != host->serial) {
        // It may have missed the change, which PipeWire does not always pass on. So it gets
        // another.
        step.act(action::SetDefaultSink{saved_["default"]});
    }
}

}  // namespace upmix::daemon
