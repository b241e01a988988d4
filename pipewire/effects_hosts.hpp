#pragma once

#include "pipewire/graph.hpp"

// Programs that pull every stream into a sink of theirs, and link their output to the default sink
// by hand, past any smart filter. They make those links only while sound plays, so they are known
// by name before the graph gives them away.

namespace upmix::pw {

[[nodiscard]] inline bool is_effects_host(const Graph::Node& sink) noexcept {
    return sink.is_sink() && (sink.name == "easyeffects_sink" || sink.name == "jamesdsp_sink");
}

[[nodiscard]] inline const Graph::Node* find_effects_host(const Graph& graph) noexcept {
    for (const auto& [id, node] : graph.nodes) {
        if (is_effects_host(node)) {
            return &node;
        }
    }
    return nullptr;
}

}  // namespace upmix::pw
