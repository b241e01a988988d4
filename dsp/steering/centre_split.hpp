#pragma once

#include <cmath>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/vectors.hpp"
#include "dsp/steering/stem_demand.hpp"

namespace upmix {

/// The complex gains with which centred sound plays from the centre speaker, and as a phantom.
struct CentreSplit {
    Complexes<float> speaker;
    Complexes<float> phantom;
};

/// Offers the centre speaker the share `in_speaker` of the power, by the gain cos θ e^jθ. The
/// phantom keeps 1 less that gain, which is in quadrature with it. So their powers sum to one, and
/// so do their amplitudes: the split changes neither the level in the room nor that between the
/// speakers or in a downmix. No pair of real gains does both.
///
/// `demand` then pans the speaker's part, for `centre.width`.
[[nodiscard]] inline CentreSplit centre_split(float in_speaker, const StemDemand& demand) noexcept {
    const float quadrature = std::sqrt(greater(in_speaker * (1 - in_speaker), 0));
    const float withheld = 1 - demand.to_phantom;
    return {{in_speaker * demand.to_centre, quadrature * demand.to_centre},
            {1 - in_speaker * withheld, -quadrature * withheld}};
}

}  // namespace upmix
