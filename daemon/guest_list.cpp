#include "daemon/guest_list.hpp"

#include <utility>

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
    const bool invited = std::exchange(invited_to_, fresh->serial) == fresh->serial;
    std::set<std::string> awaited;
    for (const auto& [id, node] : graph.nodes) {
        if (streams_.contains(node.serial) && !graph.is_linked(id, sink)) {
            awaited.insert(node.serial);
            if (!invited) {
                connection.move_stream(id, fresh->serial);
            }
        }
    }
    streams_ = std::move(awaited);
}

}  // namespace upmix::daemon
