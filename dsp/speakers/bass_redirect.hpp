#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/layout.hpp"
#include "dsp/speakers/linkwitz_riley.hpp"
#include "dsp/timing.hpp"

namespace upmix {

/// Moves the bass of the main speakers to the subwoofer.
///
/// The subwoofer gets the plain sum of what the mains lose, since only that adds up flat with them.
/// Where the sum cancels, as anti-phase bass does, the comb-free feed makes up for it.
class BassRedirect {
public:
    /// `layout` has an LFE channel. `phantom_bass`: centred bass plays from the front pair.
    BassRedirect(const Timing& timing, const Layout& layout, float crossover_hz, bool phantom_bass,
                 Simd simd);

    /// `feed` comes low-passed, and leaves as the subwoofer's bass at unity gain.
    void process(Block& speakers, std::span<float> feed) noexcept;
    void reset() noexcept;

private:
    struct Crossover {
        std::size_t channel;
        LinkwitzRiley low;
        LinkwitzRiley high;
    };
    struct Energies {
        float removed = 0;  // from all the mains
        float sum = 0;
        float feed = 0;
        float sum_by_feed = 0;
    };

    [[nodiscard]] float make_up_gain() const noexcept;

    Simd simd_;
    float forgetting_factor_;
    float centred_speakers_;  // how many speakers carry centred bass; it sums that much stronger
    std::vector<Crossover> crossovers_;
    Samples bass_;
    Samples sum_;
    Energies energies_;
    float make_up_ = 0;
};

}  // namespace upmix
