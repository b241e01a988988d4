#include "daemon/desktop/link_watch.hpp"

#include <utility>

namespace upmix::daemon {
namespace {

constexpr std::chrono::milliseconds time_to_be_linked{500};

/// All of them, or some of those to the upmixer.
bool lacks_links(const pw::Graph& graph, pw::ObjectId stream) {
    const pw::Graph::Node* sink = graph.target_of(stream);
    if (sink == nullptr || !sink->is_ours()) {
        return sink == nullptr;
    }
    return !graph.missing_links(graph.matching_ports(stream, sink->id)).empty();
}

}  // namespace

bool LinkWatch::update(const pw::Graph& graph, Step& step) {
    Serials unlinked;
    for (const auto& [id, stream] : graph.nodes) {
        if (stream.is_app() && stream.flag("node.autoconnect") && lacks_links(graph, id)) {
            unlinked.insert(stream.serial);
        }
    }
    const auto is_linked = [&](const std::string& serial) { return !unlinked.contains(serial); };
    std::erase_if(suspects_, is_linked);
    std::erase_if(helped_, is_linked);

    const bool overdue = !suspects_.empty() && patience_.passed(step);
    if (overdue) {
        helped_.merge(std::exchange(suspects_, {}));
        patience_.clear();
    }
    std::erase_if(unlinked, [&](const std::string& serial) { return helped_.contains(serial); });
    if (suspects_.empty() && !unlinked.empty()) {
        suspects_ = std::move(unlinked);
        patience_.set(step, time_to_be_linked);
    }
    return overdue;
}

}  // namespace upmix::daemon
