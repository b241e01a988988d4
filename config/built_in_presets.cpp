#include "config/built_in_presets.hpp"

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
        {"dialogue",
         "Voices lifted above their background",
         {"centre.gain_db=11", "output.gain_db=-8.5"}},
        {"karaoke",
         "The centred voice removed",
         {"centre.gain_db=-60", "centre.width=1", "centre.attenuation=1", "centre.diffuseness=3",
          "centre.curve=linear", "surround.ambience=0.2"}},
    };
    return presets;
}

}  // namespace upmix
