#include "dsp/steering/routing.hpp"

#include <cmath>

#include "dsp/core/units.hpp"

namespace upmix {

Routing Routing::of(const Layout& layout, const Parameters& parameters) noexcept {
    Routing routing;
    routing.centre_gain = db_to_gain(parameters.centre.gain_db);
    if (layout.has(Speaker::centre)) {
        routing.to_centre = std::sin((1 - parameters.centre.width) * pi / 2);
        routing.to_phantom = std::sin(parameters.centre.width * pi / 2);
    }
    if (layout.has(Speaker::rear_left) || layout.has(Speaker::side_left)) {
        routing.surround = 1;
        routing.surround_gain = db_to_gain(parameters.surround.gain_db);
        routing.ambience = parameters.surround.ambience;
    }
    return routing;
}

}  // namespace upmix
