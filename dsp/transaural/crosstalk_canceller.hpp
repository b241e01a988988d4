#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "dsp/core/ramp.hpp"
#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/layout.hpp"
#include "dsp/parameters.hpp"
#include "dsp/timing.hpp"
#include "dsp/transaural/crosstalk_filters.hpp"
#include "dsp/transform/convolver.hpp"

namespace upmix {

/// Plays a pair of surround channels from the front speakers, through `CrosstalkFilters`. Every
/// other channel passes untouched, so a voice keeps its colour in any seat.
class CrosstalkCanceller {
public:
    CrosstalkCanceller(const Timing& timing, const Layout& output,
                       const TransauralParameters& parameters, Simd simd);

    /// `bed` has the output's channels, and then the left and the right surround. Returns the
    /// output's.
    [[nodiscard]] Block& process(const Block& bed) noexcept;
    void set_parameters(const TransauralParameters& parameters) noexcept;
    void reset() noexcept;

    /// How many frames the output goes on for after the last input.
    [[nodiscard]] std::size_t tail() const noexcept { return designs_.front().near.size(); }

private:
    /// Brings `responses_` to the ramps' present values, and returns them.
    std::span<const StereoResponse> interpolate() noexcept;

    Simd simd_;
    std::vector<CrosstalkFilters> designs_;  // for evenly spaced spans, so that the span can glide
    Ramp span_deg_;
    Ramp strength_;
    std::array<StereoResponse, 2> responses_;
    Convolver convolver_;
    Block output_;
};

}  // namespace upmix
