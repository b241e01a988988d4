#pragma once

#include <cstddef>

#include "dsp/analysis/stereo_image.hpp"
#include "dsp/analysis/stereo_powers.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/timing.hpp"
#include "dsp/tuning.hpp"

namespace upmix {

/// Finds which two speakers' sources meet in each band, and their powers.
///
/// Two channels can part any two sources, once it is known which two they are. Their mixture lies
/// on the chord between their points in the stereo image, so each of the ten pairs of speakers is
/// weighed by how near its chord passes. Where chords cross, the speakers that have lately been
/// sounding in that band win.
class PairFinder {
public:
    /// A band remembers who sounded in it for `lately_ms`. Longer decides more crossings, and is
    /// slower to believe a newcomer.
    PairFinder(const Timing& timing, std::size_t bands, float lately_ms, Simd simd,
               const Tuning& tuning = {});

    /// Takes one frame's statistics, averaged over so little that few sources meet in a band.
    /// The surrounds count as far as `rear_presence`, from 0 to 1, allows.
    void process(const StereoPowers& narrow, float rear_presence, SpeakerPowers& out) noexcept;
    void reset() noexcept;

private:
    Simd simd_;
    PairTuning tuning_;
    float step_;
    SpeakerPowers lately_;
};

}  // namespace upmix
