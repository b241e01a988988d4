#include "engine/wiring.hpp"

#include <algorithm>
#include <numeric>
#include <optional>

#include "engine/ports.hpp"

#include "base/text.hpp"

namespace upmix {
namespace {

/// A top pair that stands beside the listener plays the part of a missing top front pair.
constexpr std::array<std::pair<std::string_view, Speaker>, 2> middle_tops{
    {{"TSL", Speaker::top_front_left}, {"TSR", Speaker::top_front_right}}};

bool is_unpositioned(const std::string& position) {
    return position.empty() || position == "UNK" || position.starts_with("AUX");
}

std::optional<Speaker> speaker_at(const std::string& position) {
    if (position == "MONO") {
        return Speaker::centre;
    }
    const auto speakers = all_speakers();
    const auto found = std::ranges::find(speakers, position, &SpeakerInfo::label);
    return found == speakers.end() ? std::nullopt : std::optional(found->speaker);
}

/// Devices call a lone surround pair either side or rear. This gives the other name.
Speaker other_name(Speaker speaker) noexcept {
    switch (speaker) {
        case Speaker::rear_left:
            return Speaker::side_left;
        case Speaker::rear_right:
            return Speaker::side_right;
        case Speaker::side_left:
            return Speaker::rear_left;
        case Speaker::side_right:
            return Speaker::rear_right;
        default:
            return speaker;
    }
}

/// The port of each channel, if every one has a port.
std::optional<std::vector<std::size_t>> find_ports(const Layout& layout,
                                                   const ChannelMap& speakers) {
    std::vector<std::size_t> ports;
    for (const Placement& channel : layout.channels) {
        auto found = std::ranges::find(speakers, channel.speaker);
        if (found == speakers.end() && !layout.has(other_name(channel.speaker))) {
            found = std::ranges::find(speakers, other_name(channel.speaker));
        }
        if (found == speakers.end()) {
            return std::nullopt;
        }
        ports.push_back(static_cast<std::size_t>(found - speakers.begin()));
    }
    return ports;
}

/// The layout with the most speakers that fits, and of those the one with the device's own names.
const Layout* fullest_layout(const ChannelMap& speakers) {
    const Layout* best = nullptr;
    std::pair<std::size_t, std::ptrdiff_t> best_score;
    for (const Layout& layout : all_layouts()) {
        const std::pair score(layout.size(), std::ranges::count_if(speakers, [&](auto speaker) {
                                  return speaker && layout.has(*speaker);
                              }));
        if (!layout.is_virtual() && score > best_score && find_ports(layout, speakers)) {
            best = &layout;
            best_score = score;
        }
    }
    return best;
}

/// The layout on ports of its own, which PipeWire mixes to whatever the device has.
Wiring own_ports(const Layout& layout) {
    Wiring wiring{&layout, positions_of(layout), std::vector<std::size_t>(layout.size()), {}};
    std::iota(wiring.channel_ports.begin(), wiring.channel_ports.end(), 0);
    return wiring;
}

Wiring wire_positioned(const Layout* layout, std::span<const std::string> device_ports) {
    ChannelMap speakers;
    std::ranges::transform(device_ports, std::back_inserter(speakers), speaker_at);
    for (const auto& [position, stand_in] : middle_tops) {
        const auto port = std::ranges::find(device_ports, position);
        if (port != device_ports.end() && std::ranges::count(speakers, stand_in) == 0) {
            speakers[static_cast<std::size_t>(port - device_ports.begin())] = stand_in;
        }
    }
    if (layout == nullptr) {
        layout = fullest_layout(speakers);
    }
    if (layout == nullptr) {
        return own_ports(layout_named("2.0"));
    }
    if (const auto ports = find_ports(*layout, speakers)) {
        return {layout, {device_ports.begin(), device_ports.end()}, *ports, {}};
    }
    return own_ports(*layout);
}

Wiring wire_unpositioned(const Layout* wanted, ChannelMap speakers,
                         std::span<const std::string> device_ports) {
    const std::size_t count = device_ports.size();
    const Layout& plainest = layout_named(count == 1 ? "1.0" : "2.0");
    const auto in_order = [&](const Layout& layout) {
        speakers.clear();
        for (const Placement& channel : layout.channels) {
            speakers.emplace_back(channel.speaker);
        }
    };
    const auto fitting = [&](const Layout* layout) {
        speakers.resize(count);
        return layout != nullptr && find_ports(*layout, speakers) ? layout
                                                                  : fullest_layout(speakers);
    };

    Wiring wiring;
    if (speakers.empty()) {
        // Devices disagree on the order past the first pair, and a wrong guess would send the
        // dialogue to the rear or the subwoofer.
        in_order(wanted != nullptr ? *wanted : plainest);
        if (wanted == nullptr && count > plainest.size()) {
            wiring.problem = "the target's ports have no positions; set output.channel_map";
        }
    } else if (speakers.size() > count) {
        wiring.problem = "output.channel_map has " + std::to_string(speakers.size()) +
                         " entries, but the target has " + std::to_string(count) + " ports";
    }
    wiring.layout = fitting(wanted);
    if (wiring.layout == nullptr) {
        in_order(plainest);
        wiring.layout = &plainest;
        wiring.problem = "output.channel_map fits no layout; it needs FL and FR, or FC";
    } else if (wanted != nullptr && wiring.layout != wanted) {
        wiring.problem = "output.layout is " + std::string(wanted->name) +
                         ", but the target's ports and output.channel_map allow only " +
                         std::string(wiring.layout->name);
    }

    wiring.channel_ports = *find_ports(*wiring.layout, speakers);
    for (std::size_t port = 0; port < count; ++port) {
        const bool named = device_ports[port].starts_with("AUX");
        wiring.ports.push_back(named ? device_ports[port] : "AUX" + std::to_string(port));
    }
    return wiring;
}

}  // namespace

const SpeakerInfo* find_speaker(std::string_view label) {
    for (const SpeakerInfo& speaker : all_speakers()) {
        if (lower_case(speaker.label) == lower_case(label)) {
            return &speaker;
        }
    }
    return nullptr;
}

Positions positions_of(const Layout& layout) {
    Positions positions;
    for (const Placement& channel : layout.channels) {
        positions.emplace_back(info(channel.speaker).label);
    }
    return positions;
}

Wiring plan_wiring(const Layout* layout, const ChannelMap& map,
                   std::span<const std::string> device_ports) {
    if (device_ports.empty()) {
        return own_ports(layout != nullptr ? *layout : layout_named("5.1"));
    }
    device_ports = device_ports.first(std::min(device_ports.size(), max_ports));
    const bool positioned = !std::ranges::all_of(device_ports, is_unpositioned);
    const bool has_subwoofer = positioned ? std::ranges::count(device_ports, "LFE") > 0
                                          : std::ranges::count(map, Speaker::lfe) > 0;
    if (layout != nullptr && layout->transaural && has_subwoofer) {
        layout = &layout_named("virtual-2.1");
    }
    return positioned ? wire_positioned(layout, device_ports)
                      : wire_unpositioned(layout, map, device_ports);
}

}  // namespace upmix
