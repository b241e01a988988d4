#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "dsp/core/simd.hpp"
#include "dsp/headphones/early_responses.hpp"
#include "dsp/headphones/hrir_set.hpp"
#include "dsp/layout.hpp"
#include "dsp/parameters.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/convolver.hpp"

namespace upmix {

/// What a `BinauralRenderer` convolves with, for a head at rest. It does not depend on the hop.
struct BinauralFilters {
    /// One for each channel. In a room the tail follows them, for the `ReverbSend`.
    std::vector<StereoResponse> responses;
    /// In a room, by how many frames the tail follows the direct sound.
    std::optional<std::size_t> pre_delay;
};

struct BinauralDesign {
    BinauralFilters filters;
    std::unique_ptr<EarlyResponses> turning;  ///< Only for a head that is tracked.
};

/// Throws `std::invalid_argument` if `hrirs` is empty, silent or at another rate.
[[nodiscard]] BinauralDesign design_binaural(const Timing& timing, const Layout& speakers,
                                             const HrirSet& hrirs,
                                             const HeadphoneParameters& parameters, Simd simd);

}  // namespace upmix
