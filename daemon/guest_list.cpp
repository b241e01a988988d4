#include "daemon/guest_list.hpp"

namespace upmix::daemon {

void GuestList::remember(const Graph& graph, ObjectId sink) {
    // The default sink gets its apps back by itself.
    const Graph::Node* old = graph.find(sink);
    if (old == nullptr || !old->is_sink() || graph.default_sink == sink_name) {
        return;
    }
    for (const auto& [id, node] : graph.nodes) {
        if (node.is_playback() && graph.is_linked(id, sink)) {
            streams_.insert(node.serial);
        }
    }
}

void GuestList::bring_back(Connection& connection, ObjectId sink) {
    const Graph& graph = connection.graph();
    const Graph::Node* fresh = graph.find(sink);
    const bool managed = !graph.default_sink.empty();
    if (fresh == nullptr || !fresh->is_sink() || !managed || graph.input_positions(sink).empty()) {
        return;
    }
    for (const auto& [id, node] : graph.nodes) {
        if (streams_.contains(node.serial)) {
            connection.move_stream(id, fresh->serial);
        }
    }
    streams_.clear();
}

}  // namespace upmix::daemon
