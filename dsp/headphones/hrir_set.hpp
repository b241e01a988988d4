#pragma once

#include <vector>

namespace upmix {

/// What the two ears receive from one direction.
struct Hrir {
    float azimuth_deg;  ///< 0 is ahead, and positive is to the left.
    std::vector<float> left;
    std::vector<float> right;
    float elevation_deg = 0;  ///< 0 is ear level, and positive is up.
};

/// A response's direct sound is over this long after its onset.
inline constexpr float direct_sound_ms = 4;

/// Head-related impulse responses at one sample rate.
struct HrirSet {
    int sample_rate;
    std::vector<Hrir> directions;
    /// The direct sound alone from all round, in rings of equal elevation, for reflections and for
    /// a head that turns. If it is empty, `directions` serve.
    std::vector<Hrir> sphere{};
    /// The azimuths among `directions` that the file had nothing near, and that hold a stand-in.
    std::vector<float> unmeasured_deg{};
};

}  // namespace upmix
