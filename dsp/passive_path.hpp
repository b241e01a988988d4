#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "dsp/core/ramp.hpp"
#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/plan.hpp"
#include "dsp/speakers/linkwitz_riley.hpp"
#include "dsp/timing.hpp"

namespace upmix {

/// The cheapest way from an input to the speakers, for when there is no time to upmix: a fixed
/// matrix, one hop late. It spreads stereo, and folds any other channel to the nearest speakers.
///
/// It cannot tell a voice from a room. So it lowers each channel, and the front pair's mid and
/// side, by every setting that lowers some sound in it. No setting raises them.
class PassivePath {
public:
    /// `plan` outlives it.
    PassivePath(const Timing& timing, const PathPlan& plan, Simd simd);

    /// An LFE channel receives what it would from the path that this stands in for.
    void process(const Block& input, Block& speakers) noexcept;
    /// Glides to the values that the plan now has.
    void follow_plan() noexcept;
    /// Until it is first reset, it fades in.
    void reset() noexcept;

private:
    /// One entry of the matrix. Of a front pair, source 0 is the mid and source 1 the side.
    struct Send {
        std::size_t source;
        std::size_t speaker;
        float gain;
    };

    [[nodiscard]] bool has_pair() const noexcept { return sources_.channels() > 1; }
    void spread_pair(const Timing& timing);
    void fold_channels();
    [[nodiscard]] float level_of(std::size_t source) const noexcept;
    void take(const Block& input) noexcept;

    Simd simd_;
    const PathPlan* plan_;
    std::vector<Send> sends_;
    std::vector<Ramp> levels_;  // of each source
    std::optional<LinkwitzRiley> bass_slope_;
    Block sources_;  // the last hop
};

}  // namespace upmix
