#include "daemon/pipewire/graph.hpp"

#include <algorithm>

namespace upmix::daemon {

bool Graph::Node::is_sink() const noexcept {
    return media_class.starts_with("Audio/Sink") || media_class == "Audio/Duplex";
}

bool Graph::Node::is_ours() const noexcept {
    return name == sink_name || name == output_name;
}

bool Graph::Node::is_playback() const noexcept {
    return media_class == "Stream/Output/Audio";
}

const Graph::Node* Graph::find(ObjectId id) const {
    const auto found = nodes.find(id);
    return found == nodes.end() ? nullptr : &found->second;
}

const Graph::Node* Graph::find_sink(std::string_view name) const {
    for (const auto& [id, node] : nodes) {
        if (node.is_sink() && node.name == name) {
            return &node;
        }
    }
    return nullptr;
}

const Graph::Node* Graph::target_of(ObjectId node) const {
    for (const auto& [id, link] : links) {
        const Node* peer = link.from == node ? find(link.to) : nullptr;
        if (peer != nullptr && peer->is_sink()) {
            return peer;
        }
    }
    return nullptr;
}

std::optional<std::string> Graph::moved_to(ObjectId stream) const {
    // The newer key holds a serial or a name, and the older one an id.
    auto entry = metadata.find({stream, "target.object"});
    const bool newer = entry != metadata.end();
    if (!newer) {
        entry = metadata.find({stream, "target.node"});
    }
    if (entry == metadata.end()) {
        return std::nullopt;
    }
    const std::string& value = entry->second;
    if (value == follow_default) {
        return "";
    }
    for (const auto& [id, node] : nodes) {
        if (node.is_sink() &&
            (value == node.name || value == (newer ? node.serial : std::to_string(id)))) {
            return node.name;
        }
    }
    return std::nullopt;
}

bool Graph::is_fed(ObjectId node) const {
    return std::ranges::any_of(links, [&](const auto& entry) { return entry.second.to == node; });
}

bool Graph::is_linked(ObjectId from, ObjectId to) const {
    return std::ranges::any_of(links, [&](const auto& entry) {
        return entry.second.from == from && entry.second.to == to;
    });
}

std::vector<std::string> Graph::input_positions(ObjectId node) const {
    std::map<std::uint32_t, std::string> by_index;
    for (const auto& [id, port] : input_ports) {
        if (port.node == node) {
            by_index[port.index] = port.position;
        }
    }
    std::vector<std::string> positions;
    positions.reserve(by_index.size());
    for (const auto& [index, position] : by_index) {
        positions.push_back(position);
    }
    return positions;
}

void Graph::remove(ObjectId id) {
    nodes.erase(id);
    input_ports.erase(id);
    links.erase(id);
    std::erase_if(metadata, [&](const auto& entry) { return entry.first.first == id; });
}

}  // namespace upmix::daemon
