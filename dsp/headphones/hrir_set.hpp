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

/// Head-related impulse responses at one sample rate.
struct HrirSet {
    int sample_rate;
    std::vector<Hrir> directions;
};

}  // namespace upmix
