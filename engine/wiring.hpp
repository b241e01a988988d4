#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "dsp/layout.hpp"

namespace upmix {

/// Ports' channel positions, as PipeWire spells them: "FL", "AUX0".
using Positions = std::vector<std::string>;

/// The speaker on each of a device's ports, in their order. A port may have none.
using ChannelMap = std::vector<std::optional<Speaker>>;

[[nodiscard]] Positions positions_of(const Layout& layout);

/// The one with this label, in any letter case, or null.
[[nodiscard]] const SpeakerInfo* find_speaker(std::string_view label);

/// Which speakers play, and through which ports of the output node.
struct Wiring {
    const Layout* layout = nullptr;
    Positions ports;                         ///< Of the output node.
    std::vector<std::size_t> channel_ports;  ///< The port of each channel of `layout`.
    std::string problem;                     ///< Why it is not what the settings ask, or empty.

    bool operator==(const Wiring&) const = default;
};

/// Fits `layout`, or the fullest one that fits if it is null, to a device with these ports. They
/// are empty if there is no device. `map` names the ports of a device that does not. Virtual
/// surround from two speakers takes the device's subwoofer too.
///
/// Where it can, the output node takes the device's own ports, and leaves the spare ones silent.
/// PipeWire then has nothing to remix, and a change of layout needs no new link.
[[nodiscard]] Wiring plan_wiring(const Layout* layout, const ChannelMap& map,
                                 std::span<const std::string> device_ports);

}  // namespace upmix
