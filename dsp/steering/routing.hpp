#pragma once

#include "dsp/layout.hpp"
#include "dsp/parameters.hpp"

namespace upmix {

/// What a decoder needs to know of the speakers and the settings, as linear gains.
struct Routing {
    [[nodiscard]] static Routing of(const Layout& layout, const Parameters& parameters) noexcept;

    /// Whether every part would only return to the front pair as it came.
    [[nodiscard]] bool is_transparent() const noexcept {
        return to_centre == 0 && centre_gain == 1 && surround == 0;
    }

    float centre_gain = 1;
    float to_centre = 0;   ///< How much of the centre plays in its own speaker,
    float to_phantom = 1;  ///< and how much between the fronts. Their squares sum to one.
    float surround = 0;    ///< 1 if there are surround speakers, else 0.
    float surround_gain = 1;
    float ambience = 0;  ///< The share of diffuse power that leaves the fronts.
};

}  // namespace upmix
