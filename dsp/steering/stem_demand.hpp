#pragma once

namespace upmix {

/// Which stems the renderer can place, and how much of each it wants, as linear gains.
struct StemDemand {
    /// Whether every part would only return to the front pair as it came.
    [[nodiscard]] bool is_transparent() const noexcept {
        return to_centre == 0 && centre_gain == 1 && matrix == 0 && ambience == 0;
    }

    float centre_gain = 1;
    float to_centre = 0;   ///< How much of the centre becomes a stem of its own,
    float to_phantom = 1;  ///< and how much stays between the fronts. Their squares sum to one.
    float matrix = 0;      ///< How far anti-phase sources leave the fronts, from 0 to 1.
    float ambience = 0;    ///< The share of diffuse power that leaves the fronts.
};

}  // namespace upmix
