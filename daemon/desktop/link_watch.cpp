#include "daemon/desktop/link_watch.hpp"

#include <utility>

namespace upmix::daemon {
namespace {

constexpr std::chrono::milliseconds time_to_be_linked{500};
/// WirePlumber itself gives up on a link that has failed this often.
constexpr unsigned most_rescans = 6;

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
    std::map<std::string, Unlinked> unlinked;
    bool overdue = false;
    for (const auto& [id, stream] : graph.nodes) {
        if (!stream.is_app() || !stream.flag("node.autoconnect") || !lacks_links(graph, id)) {
            continue;
        }
        Unlinked& known = unlinked[stream.serial] = streams_[stream.serial];
        if (known.patience.passed(step)) {
            overdue = true;
            ++known.tries;
            known.patience.clear();
        }
        if (!known.patience.is_set() && known.tries < most_rescans) {
            known.patience.set(step, time_to_be_linked);
        }
    }
    streams_ = std::move(unlinked);
    return overdue;
}

}  // namespace upmix::daemon
