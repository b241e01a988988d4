#pragma once

#include <vector>

namespace upmix {

/// What the two ears receive from one direction on the horizon.
struct Hrir {
    float azimuth_deg;  ///< 0 is ahead, and positive is to the left.
    std::vector<float> left;
    std::vector<float> right;
};

/// Head-related impulse responses at one sample rate.
struct HrirSet {
    int sample_rate;
    std::vector<Hrir> directions;
};

}  // namespace upmix
