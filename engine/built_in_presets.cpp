#include "engine/built_in_presets.hpp"

namespace upmix {

std::span<const BuiltInPreset> built_in_presets() {
    static const std::vector<BuiltInPreset> presets{
        {"auto", "The defaults, for any material", {}},
        {"film",
         "Dialogue firmly in the centre, and fuller, later surrounds",
         {"centre.gain_db=1", "surround.ambience=0.6", "surround.delay_ms=20"}},
        {"music",
         "A wide front stage, calm steering and gentler surrounds",
         {"centre.width=0.4", "centre.time_ms=800", "surround.ambience=0.35"}},
        {"dialogue", "Voices kept well above their background", {"voice.lead_db=15"}},
        {"karaoke", "The voice removed", {"voice.gain_db=-60"}},
        {"party",
         "The same music on every speaker",
         {"voice.detect=false", "centre.width=0.67", "surround.direct=1", "surround.ambience=0"}},
        {"night",
         "Loud and quiet scenes brought together, with clear voices and less bass",
         {"dynamics.range_db=20", "voice.lead_db=10"}},
    };
    return presets;
}

}  // namespace upmix
