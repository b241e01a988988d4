#include "daemon/desktop/device_claim.hpp"

#include <algorithm>

#include "daemon/desktop/stream_target.hpp"

namespace upmix::daemon {
namespace {

/// A player that the device has not taken by then, it cannot take.
constexpr std::chrono::seconds time_to_link{3};

bool wants_device_alone(const pw::Graph::Node& stream) {
    return stream.is_app() &&
           (stream.flag("node.exclusive") || (stream.plays_bitstream && !stream.plays_pcm));
}

}  // namespace

void DeviceClaim::update(const pw::Graph& graph, const std::string& device, bool takes_default,
                         bool idle, Step& step) {
    const pw::Graph::Node* sink = graph.find_sink(device);
    const bool held = sink != nullptr && std::ranges::any_of(graph.nodes, [&](const auto& entry) {
                          const auto& [id, stream] = entry;
                          return stream.serial == serial_ &&
                                 (!deadline_.passed(step) || graph.is_linked(id, sink->id));
                      });
    if (!held) {
        holder_.clear();
    }
    if (sink == nullptr || !holder_.empty()) {
        return;
    }
    for (const auto& [id, stream] : graph.nodes) {
        if (!wants_device_alone(stream) ||
            (stream.serial == serial_ && !graph.is_linked(id, sink->id))) {
            continue;
        }
        const pw::Graph::Node* wanted = graph.resolve(wanted_target(graph, stream));
        const bool by_default =
            wanted == nullptr && (takes_default || graph.default_sink == device);
        const bool cannot_be_upmixed = wanted != nullptr && wanted->is_ours() && !stream.plays_pcm;
        if (graph.is_linked(id, sink->id) ||
            (idle && (wanted == sink || by_default || cannot_be_upmixed))) {
            holder_ = stream.title().empty() ? "a player" : stream.title();
            serial_ = stream.serial;
            deadline_.set(step, time_to_link);
            return;
        }
    }
}

}  // namespace upmix::daemon
