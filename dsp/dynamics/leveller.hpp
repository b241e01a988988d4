#pragma once

#include <cstddef>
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

    /// One hop, in place.
    void process(Block& speakers) noexcept;
    void set_range(float range_db) noexcept;
    void reset() noexcept;

private:
    void lower_bass(Block& speakers) noexcept;
    [[nodiscard]] float curve_db(float loudness_lufs) const noexcept;
    [[nodiscard]] float next_gain_db(const SceneTracker::Scene& scene) const noexcept;

    Simd simd_;
    float range_db_;
    std::size_t slot_;
    float attack_factor_;
    float release_factor_;

    std::vector<BiquadPair> bass_filters_;
    Ramp bass_change_;  // the shelf's gain, less 1
    Samples bass_;
    LoudnessMeter meter_;
    SceneTracker scenes_;
    float gain_db_ = 0;
};

}  // namespace upmix
