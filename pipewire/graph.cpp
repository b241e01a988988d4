#include "pipewire/graph.hpp"

#include <algorithm>
#include <charconv>

namespace upmix::pw {
namespace {

std::vector<std::string> positions_among(const std::map<ObjectId, Graph::Port>& ports,
                                         ObjectId node) {
    std::map<std::uint32_t, std::string> by_index;
    for (const auto& [id, port] : ports) {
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

}  // namespace

float DeviceLatency::ms(std::uint32_t quantum, int sample_rate) const noexcept {
    const float all_frames = quanta * static_cast<float>(quantum) + static_cast<float>(frames);
    return 1e3F * all_frames / static_cast<float>(sample_rate) + 1e-6F * static_cast<float>(ns);
}

namespace {

constexpr std::string_view app_sink_prefix = "upmix.app-";

}  // namespace

std::string app_sink_name(std::size_t slot) {
    return std::string(app_sink_prefix) + std::to_string(slot);
}

bool is_side_sink(std::string_view name) noexcept {
    return name == mono_sink_name || name == stereo_sink_name || name == five_one_sink_name ||
           name == surround_sink_name || name == calls_sink_name || name == mono_calls_sink_name ||
           name.starts_with(app_sink_prefix);
}

bool is_our_sink(std::string_view name) noexcept {
    return name == sink_name || is_side_sink(name);
}

std::string_view card_stem(std::string_view sink) noexcept {
    const std::size_t last_dot = sink.rfind('.');
    const bool has_profile = sink.find("_output.") < last_dot && sink.find('.') < last_dot;
    return has_profile ? sink.substr(0, last_dot) : sink;
}

std::string card_name(const Graph& graph, const Graph::Node& sink) {
    const Graph::Card* card = graph.card_of(sink);
    return card != nullptr ? card->name : sink.property("device.name");
}

std::string Graph::Node::property(std::string_view key) const {
    const auto found = properties.find(key);
    return found == properties.end() ? "" : found->second;
}

bool Graph::Node::flag(std::string_view key) const {
    const std::string value = property(key);
    return value == "true" || value == "1";
}

int Graph::Node::number(std::string_view key, int otherwise) const {
    const std::string value = property(key);
    std::from_chars(value.data(), value.data() + value.size(), otherwise);
    return otherwise;
}

std::string Graph::Node::title() const {
    const std::string title = property(is_sink() ? "node.description" : "application.name");
    return title.empty() ? name : title;
}

bool Graph::Node::is_sink() const noexcept {
    return media_class.starts_with("Audio/Sink") || media_class == "Audio/Duplex";
}

bool Graph::Node::is_ours() const noexcept {
    return is_our_sink(name) || name == output_name;
}

bool Graph::Node::is_playback() const noexcept {
    return media_class == "Stream/Output/Audio";
}

bool Graph::Node::is_app() const noexcept {
    return is_playback() && !name.starts_with("upmix.");
}

const Graph::Node* Graph::find(ObjectId id) const {
    const auto found = nodes.find(id);
    return found == nodes.end() ? nullptr : &found->second;
}

const Graph::Node* Graph::find_sink(std::string_view name) const {
    const Node* newest = nullptr;
    for (const auto& [id, node] : nodes) {
        if (node.is_sink() && node.name == name &&
            (newest == nullptr || std::pair(node.serial.size(), node.serial) >
                                      std::pair(newest->serial.size(), newest->serial))) {
            newest = &node;
        }
    }
    return newest;
}

const Graph::Node* Graph::find_output() const {
    for (const auto& [id, node] : nodes) {
        if (node.is_ours() && !node.is_sink()) {
            return &node;
        }
    }
    return nullptr;
}

const Graph::Node* Graph::target_of(ObjectId node) const {
    const Node* target = nullptr;
    for (const auto& [id, link] : links) {
        const Node* peer = link.from == node ? find(link.to) : nullptr;
        if (peer == nullptr || !peer->is_sink() || peer == target) {
            continue;
        }
        const Node* source = find(node);
        if (target == nullptr ||
            (source != nullptr && peer->name == source->property(target_key))) {
            target = peer;
        }
    }
    return target;
}

bool Graph::carries_sound(ObjectId output) const {
    return target_of(output) != nullptr && std::ranges::any_of(links, [&](const auto& entry) {
               return entry.second.from == output && entry.second.state == Link::State::ready;
           });
}

const Graph::Card* Graph::card_of(const Node& sink) const {
    const auto found = cards.find(static_cast<ObjectId>(sink.number("device.id", -1)));
    return found == cards.end() ? nullptr : &found->second;
}

const Graph::DeviceRoute* Graph::route_of(const Node& sink) const {
    const Card* card = card_of(sink);
    if (card == nullptr) {
        return nullptr;
    }
    const auto found = card->routes.find(sink.number("card.profile.device", -1));
    return found == card->routes.end() ? nullptr : &found->second;
}

Graph::Headphones Graph::headphones_of(const Node& sink) const {
    const auto is_worn = [](std::string_view word) {
        return word.find("headphone") != std::string_view::npos ||
               word.find("headset") != std::string_view::npos;
    };
    const Card* card = card_of(sink);
    if (is_worn(sink.property("device.form-factor")) ||
        (card != nullptr && is_worn(card->form_factor))) {
        return Headphones::device;
    }
    const DeviceRoute* route = route_of(sink);
    return route != nullptr && (is_worn(route->type) || is_worn(route->name)) ? Headphones::jack
                                                                              : Headphones::none;
}

const Graph::Node* Graph::follow_sink(std::string_view name) const {
    if (const Node* exact = find_sink(name)) {
        return exact;
    }
    for (const auto& [id, node] : nodes) {
        if (node.is_sink() && card_stem(node.name) == card_stem(name)) {
            return &node;
        }
    }
    return nullptr;
}

const Graph::Node* Graph::resolve(std::string_view target) const {
    for (const auto& [id, node] : nodes) {
        if (node.is_sink() && (target == node.name || target == node.serial)) {
            return &node;
        }
    }
    return nullptr;
}

std::optional<std::string> Graph::find_metadata(ObjectId subject, const std::string& key) const {
    const auto found = metadata.find({subject, key});
    return found == metadata.end() ? std::nullopt : std::optional(found->second);
}

std::optional<std::string> Graph::moved_to(ObjectId stream) const {
    const std::optional<std::string> newer = find_metadata(stream, target_key);
    const std::optional<std::string> value =
        newer ? newer : find_metadata(stream, older_target_key);
    if (!value) {
        return std::nullopt;
    }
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

bool Graph::is_played_to(ObjectId node) const {
    return std::ranges::any_of(links, [&](const auto& entry) {
        const Node* source = entry.second.to == node ? find(entry.second.from) : nullptr;
        return source != nullptr && source->state == Node::State::running;
    });
}

bool Graph::is_linked(ObjectId from, ObjectId to) const {
    return std::ranges::any_of(links, [&](const auto& entry) {
        return entry.second.from == from && entry.second.to == to;
    });
}

std::vector<const Graph::Node*> Graph::downstream(const Node& node) const {
    std::vector<const Node*> reached{&node};
    const auto reach = [&reached](const Node* next) {
        if (next != nullptr && std::ranges::find(reached, next) == reached.end()) {
            reached.push_back(next);
        }
    };
    // It grows as it is walked.
    for (std::size_t i = 0; i < reached.size(); ++i) {  // NOLINT(modernize-loop-convert)
        const Node& from = *reached[i];
        for (const auto& [id, link] : links) {
            reach(link.from == from.id ? find(link.to) : nullptr);
        }
        const std::string group = from.property("node.link-group");
        for (const auto& [id, half] : nodes) {
            if (!group.empty() && half.is_playback() && half.property("node.link-group") == group) {
                reach(&half);
            }
        }
    }
    reached.erase(reached.begin());
    return reached;
}

bool Graph::feeds_us(const Node& sink) const {
    return sink.is_ours() || std::ranges::any_of(downstream(sink), &Node::is_ours);
}

std::vector<std::string> Graph::input_positions(ObjectId node) const {
    return positions_among(input_ports, node);
}

std::vector<std::string> Graph::output_positions(ObjectId node) const {
    return positions_among(output_ports, node);
}

DeviceLatency Graph::latency_of(const Node& sink) const {
    for (const auto& [id, port] : input_ports) {
        if (port.node == sink.id && port.index == 0) {
            return port.latency;
        }
    }
    return {};
}

std::set<ObjectId> Graph::our_ports() const {
    std::set<ObjectId> ours;
    for (const auto* ports : {&input_ports, &output_ports}) {
        for (const auto& [id, port] : *ports) {
            if (const Node* owner = find(port.node); owner != nullptr && owner->is_ours()) {
                ours.insert(id);
            }
        }
    }
    return ours;
}

std::set<PortPair> Graph::matching_ports(ObjectId from, ObjectId to) const {
    std::set<PortPair> pairs;
    for (const auto& [output_id, output] : output_ports) {
        for (const auto& [input_id, input] : input_ports) {
            if (output.node == from && input.node == to && output.position == input.position) {
                pairs.emplace(output_id, input_id);
            }
        }
    }
    return pairs;
}

std::set<PortPair> Graph::missing_links(std::set<PortPair> wanted) const {
    for (const auto& [id, link] : links) {
        if (link.state != Link::State::error) {
            wanted.erase(link.ports);
        }
    }
    return wanted;
}

const Volume& Graph::volume_of(const Node& sink) const {
    const DeviceRoute* route = route_of(sink);
    return route != nullptr && !route->volume.channels.empty() ? route->volume : sink.volume;
}

void Graph::remove(ObjectId id) {
    nodes.erase(id);
    input_ports.erase(id);
    output_ports.erase(id);
    links.erase(id);
    cards.erase(id);
    std::erase_if(metadata, [&](const auto& entry) { return entry.first.first == id; });
}

}  // namespace upmix::pw
