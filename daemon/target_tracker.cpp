#include "daemon/target_tracker.hpp"

namespace upmix::daemon {

void TargetTracker::configure(const std::string& target) {
    if (target != configured_) {
        configured_ = target;
        moved_to_.reset();
    }
}

void TargetTracker::predict(const Graph& graph) {
    adopt(graph, graph.find_sink(request().empty() ? graph.default_sink : request()));
}

void TargetTracker::observe(const Graph& graph, ObjectId output) {
    // A move belongs to one stream, and the next change of ports makes another.
    const std::optional<std::string> moved_to = graph.moved_to(output);
    if (moved_to && moved_to != sink_name && moved_to != request()) {
        moved_to_ = moved_to;
        predict(graph);
    } else {
        adopt(graph, graph.target_of(output));
    }
}

void TargetTracker::adopt(const Graph& graph, const Graph::Node* sink) {
    if (sink == nullptr || sink->is_ours()) {
        return;
    }
    Positions ports = graph.input_positions(sink->id);
    if (!ports.empty()) {
        device_ = sink->name;
        ports_ = std::move(ports);
    }
}

}  // namespace upmix::daemon
