#include "daemon/desktop/default_sink.hpp"

#include <algorithm>

#include "daemon/desktop/saved_state.hpp"
#include "pipewire/effects_hosts.hpp"

namespace upmix::daemon {
namespace {

constexpr std::chrono::seconds time_to_follow{1};
/// The host may have been told to play to the device.
constexpr unsigned most_reminders = 3;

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
    } else if (!saved_.empty() && needed.empty()) {
        if (is_ours) {
            step.act(action::SetDefaultSink{saved_["default"]});
        }
        saved_.clear();
        step.act(action::SaveNotes{SavedState::borrowed_default_name, saved_});
    }
}

void DefaultReminder::update(const pw::Graph& graph, Step& step) {
    const pw::Graph::Node* host = pw::find_effects_host(graph);
    const bool has_missed_it =
        host != nullptr && pw::is_our_sink(graph.default_sink) && plays_past_us(graph, *host);
    if (host == nullptr || graph.feeds_us(*host)) {
        reminders_ = 0;
    }
    if (patience_.lasts(step, has_missed_it && reminders_ < most_reminders, time_to_follow)) {
        ++reminders_;
        patience_.set(step, time_to_follow);
        step.act(action::RepeatDefaultSink{});
    }
}

}  // namespace upmix::daemon
