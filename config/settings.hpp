#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "dsp/layout.hpp"
#include "dsp/parameters.hpp"

namespace upmix {

enum class NodeMode : std::uint8_t { sink, filter };

/// The speaker on each of a device's ports, in their order. A port may have none.
using ChannelMap = std::vector<std::optional<Speaker>>;

/// The value of every setting. `config/table.hpp` gives each member its key.
struct Settings {
    Parameters parameters;
    std::string preset = "auto";
    NodeMode node_mode = NodeMode::sink;
    const Layout* input_layout = &layout_named("2.0");
    std::string output_target;              ///< A node's name. Empty follows the hardware.
    const Layout* output_layout = nullptr;  ///< Null is `auto`.
    ChannelMap channel_map;                 ///< Empty trusts the target's own port names.
    std::string headphones_file;            ///< Empty is the distribution's default.

    bool operator==(const Settings&) const = default;
};

}  // namespace upmix
