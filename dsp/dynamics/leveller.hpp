#pragma once

#include <cstddef>
#include <limits>
#include <span>
#include <vector>

#include "dsp/core/ramp.hpp"
#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/dynamics/loudness_meter.hpp"
#include "dsp/dynamics/scene_tracker.hpp"
#include "dsp/layout.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/biquad_pair.hpp"

namespace upmix {

/// Brings loud and quiet scenes nearer each other, and lowers the bass, for `dynamics.range_db`.
///
/// One gain serves all channels, so the image holds still. It follows whole scenes, not beats or
/// syllables, and leaves hiss and silence as they are. It adds no latency.
class Leveller {
public:
    Leveller(const Timing& timing, const Layout& layout, float range_db, Simd simd);

    /// One hop, in place. `bass` only repeats the speakers' bass, so it follows them unmeasured.
    void process(Block& speakers, std::span<float> bass) noexcept;
    /// Stands for a hop of digital silence. It soon costs nothing.
    void rest() noexcept;
    /// From now on the gain does not rise above what it is. For a stand-in that is quieter than the
    /// sound that it replaces, which would otherwise be made up for.
    void hold() noexcept { highest_gain_db_ = gain_db_; }
    void set_range(float range_db) noexcept;
    void reset() noexcept;

private:
    [[nodiscard]] float curve_db(float loudness_lufs) const noexcept;
    [[nodiscard]] float next_gain_db(const SceneTracker::Scene& scene) const noexcept;

    Simd simd_;
    float range_db_;
    std::size_t slot_;
    float attack_factor_;
    float release_factor_;
    std::size_t settling_hops_;

    std::vector<BiquadPair> bass_filters_;
    Ramp bass_change_;  // the shelf's gain, less 1
    Samples bass_;
    LoudnessMeter meter_;
    SceneTracker scenes_;
    float gain_db_ = 0;
    float highest_gain_db_ = std::numeric_limits<float>::max();
    std::size_t hops_to_settle_ = 0;
};

}  // namespace upmix
