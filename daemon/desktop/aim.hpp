#pragma once

#include <string>

#include "pipewire/graph.hpp"

namespace upmix::daemon {

/// The target that the stream's own properties name, or empty.
[[nodiscard]] inline std::string own_aim(const pw::Graph::Node& stream) {
    const std::string newer = stream.property(pw::target_key);
    return newer.empty() ? stream.property(pw::older_target_key) : newer;
}

/// Where the user or the app wants a stream, as the session manager ranks their wishes: a sink's
/// name or serial. One that is empty, or stands for no sink, means the default.
[[nodiscard]] inline std::string aim_of(const pw::Graph& graph, const pw::Graph::Node& stream) {
    if (stream.chosen_target) {
        return *stream.chosen_target;
    }
    if (const auto id = graph.find_metadata(stream.id, pw::older_target_key)) {
        for (const auto& [number, node] : graph.nodes) {
            if (*id == std::to_string(number)) {
                return node.serial;
            }
        }
        return {};
    }
    return own_aim(stream);
}

}  // namespace upmix::daemon
