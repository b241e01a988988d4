#pragma once

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/headphones/ear_filters.hpp"
#include "dsp/headphones/hrir_set.hpp"
#include "dsp/layout.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/convolver.hpp"

namespace upmix {

/// Plays a layout's speakers to two ears through the filters of `design_ear_filters`. It adds no
/// block of latency, and the nearest ear hears the nearest speaker at once.
class BinauralRenderer {
public:
    /// Throws `std::invalid_argument` if `hrirs` is empty, silent or at another rate.
    BinauralRenderer(const Timing& timing, const Layout& virtual_speakers, const HrirSet& hrirs,
                     Simd simd)
        : BinauralRenderer(timing, design_ear_filters(timing, virtual_speakers, hrirs), simd) {}

    /// One hop of every virtual speaker in. Overwrites the left and the right ear.
    void process(const Block& speakers, Block& ears) noexcept {
        convolver_.process(speakers, ears[0], ears[1]);
    }
    void reset() noexcept { convolver_.reset(); }

    /// The length of the longest filter, in frames.
    [[nodiscard]] std::size_t tail() const noexcept { return tail_; }

private:
    BinauralRenderer(const Timing& timing, const std::vector<StereoResponse>& filters, Simd simd)
        : convolver_(timing.hop, filters, simd), tail_(filters.front().left.size()) {}

    Convolver convolver_;
    std::size_t tail_;
};

}  // namespace upmix
