#pragma once

#include <span>
#include <vector>

#include "dsp/timing.hpp"

namespace upmix {

/// What a surround channel sends to each of two speakers in front, so that it is heard far outside
/// them. The far speaker cancels what the near one would bring to the far ear too soon.
struct CrosstalkFilters {
    std::vector<float> near;  ///< To the speaker on the surround's own side.
    std::vector<float> far;
};

/// One pair for each of `spans_deg`, the angles between the speakers as seen from the seat. They
/// are causal, so they add no latency, and in the bass and the treble only `near` passes, as it is.
[[nodiscard]] std::vector<CrosstalkFilters> design_crosstalk_filters(
    const Timing& timing, std::span<const float> spans_deg);

}  // namespace upmix
