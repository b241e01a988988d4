#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "dsp/layout.hpp"
#include "engine/table.hpp"
#include "engine/wiring.hpp"

namespace upmix {

enum class NodeMode : std::uint8_t { sink, filter };
enum class OutputCodec : std::uint8_t { pcm, ac3 };

/// Where a speaker is plugged in, if not in the target.
struct SpeakerDevice {
    std::string device;  ///< A node's name, or empty.
    std::string port;    ///< A position on that device. Empty takes the next in order.

    bool operator==(const SpeakerDevice&) const = default;
};

/// The value of every setting. `config/table.hpp` gives each member its key.
struct Settings : SoundSettings {
    std::string preset = "auto";
    NodeMode node_mode = NodeMode::sink;
    bool smart = false;
    const Layout* input_layout = &layout_named("2.0");  ///< Null is `auto`.
    std::string output_target;  ///< A node's name. Empty follows the hardware.
    ChannelMap channel_map;     ///< Empty trusts the target's own port names.
    OutputCodec output_codec = OutputCodec::pcm;
    bool headphones_auto = false;
    std::array<SpeakerDevice, speaker_count> speaker_devices{};  ///< Indexed by `index(Speaker)`.
    std::string catalogue_url =
        "https://raw.githubusercontent.com/jaakkopasanen/AutoEq/master/results";

    bool operator==(const Settings&) const = default;
};

}  // namespace upmix
