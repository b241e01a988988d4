#include "daemon/desktop/stream_target.hpp"

#include <algorithm>

namespace upmix::daemon {

std::string target_in_properties(const pw::Graph::Node& stream) {
    const std::string newer = stream.property(pw::target_key);
    return newer.empty() ? stream.property(pw::older_target_key) : newer;
}

std::optional<std::string> requested_target(const pw::Graph& graph, const pw::Graph::Node& stream) {
    std::optional<std::string> target = graph.find_metadata(stream.id, pw::target_key);
    if (target && target == graph.find_metadata(stream.id, assigned_target_key)) {
        return graph.find_metadata(stream.id, requested_target_key);
    }
    return target;
}

std::string wanted_target(const pw::Graph& graph, const pw::Graph::Node& stream) {
    if (const std::optional<std::string> requested = requested_target(graph, stream)) {
        return *requested;
    }
    if (const auto id = graph.find_metadata(stream.id, pw::older_target_key)) {
        for (const auto& [number, node] : graph.nodes) {
            if (*id == std::to_string(number)) {
                return node.serial;
            }
        }
        return {};
    }
    return target_in_properties(stream);
}

bool names_upmixer(const pw::Graph& graph, const std::string& target) {
    const pw::Graph::Node* sink = graph.resolve(target);
    return pw::is_our_sink(target) || (sink != nullptr && sink->is_ours());
}

bool is_behind_us(const pw::Graph& graph, const pw::Graph::Node& stream) {
    const pw::Graph::Node* output = graph.find_output();
    return output != nullptr && !stream.property("node.link-group").empty() &&
           std::ranges::count(graph.downstream(*output), &stream) > 0;
}

}  // namespace upmix::daemon
