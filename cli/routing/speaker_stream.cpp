#include "cli/routing/speaker_stream.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

namespace upmix::cli {
namespace {

/// The devices' ports that each of the daemon's output positions is linked to.
using OutputLinks = std::multimap<std::string, pw::ObjectId>;

OutputLinks output_links(const Graph& graph) {
    OutputLinks links;
    const Graph::Node* output = graph.find_output();
    for (const auto& [id, link] : graph.links) {
        const auto port = graph.output_ports.find(link.ports.first);
        const Graph::Node* peer = graph.find(link.to);
        if (output != nullptr && link.from == output->id && port != graph.output_ports.end() &&
            peer != nullptr && peer->is_sink()) {
            links.emplace(port->second.position, link.ports.second);
        }
    }
    return links;
}

const Graph::Node* owner_of(const Graph& graph, pw::ObjectId input_port) {
    const auto port = graph.input_ports.find(input_port);
    return port != graph.input_ports.end() ? graph.find(port->second.node) : nullptr;
}

pw::Properties playback_properties(const char* name, const SignalTarget& target) {
    pw::Properties properties = pinned_properties(name, target.sink);
    properties["node.autoconnect"] = target.as_output ? "false" : "true";
    return properties;
}

}  // namespace

DirectWiring::DirectWiring(const Graph& graph, const Graph::Node& device, const Layout& layout,
                           const ChannelMap& map) {
    const OutputLinks links = output_links(graph);
    const bool has_others = std::ranges::any_of(
        links, [&](const auto& link) { return owner_of(graph, link.second) != &device; });
    Positions ports = graph.input_positions(device.id);
    if (has_others) {
        ports = graph.output_positions(graph.find_output()->id);
    }
    wiring = plan_wiring(&layout, map, ports);
    target = {device.name, wiring.ports, has_others};
}

const Graph::Node* DirectWiring::device_of(const Graph& graph, std::size_t channel) const {
    const OutputLinks links = target.as_output ? output_links(graph) : OutputLinks{};
    const auto link = links.find(wiring.ports[wiring.channel_ports[channel]]);
    return link != links.end() ? owner_of(graph, link->second) : graph.find_sink(target.sink);
}

SpeakerStream::SpeakerStream(AudioSession& session, const char* name, const SignalTarget& target,
                             std::function<void(pw::Stream&)> process)
    : stream_(session.context(), pw::Stream::Kind::playback, playback_properties(name, target),
              target.ports, {std::move(process)}) {
    if (!target.as_output) {
        return;
    }
    const Graph& graph = session.graph();
    session.await(
        [&] { return graph.output_positions(stream_.id()).size() == target.ports.size(); },
        "the session manager gives the test signal no ports");
    std::set<pw::PortPair> links;
    for (const auto& [position, input] : output_links(graph)) {
        for (const auto& [id, port] : graph.output_ports) {
            if (port.node == stream_.id() && port.position == position) {
                links.emplace(id, input);
            }
        }
    }
    session.connection().keep_links(links, false);
}

pw::Properties pinned_properties(const char* name, const std::string& target) {
    return {{"node.name", name},
            {"media.type", "Audio"},
            {"target.object", target},
            {"node.dont-reconnect", "true"},
            {"node.dont-fallback", "true"},
            {"node.dont-move", "true"},
            {"channelmix.upmix", "false"},
            {"state.restore-props", "false"},
            {"state.restore-target", "false"}};
}

}  // namespace upmix::cli
