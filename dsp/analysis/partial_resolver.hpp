#pragma once

#include <cstddef>

#include "dsp/analysis/bin_splitter.hpp"
#include "dsp/analysis/pair_finder.hpp"
#include "dsp/analysis/smoothed_powers.hpp"
#include "dsp/analysis/stereo_image.hpp"

namespace upmix {

/// Finds more than two sources in a low bin, where a matrix mix crowds its partials.
///
/// It splits the bin, finds a pair in each part, and adds up their powers. Plain stereo has too few
/// positions to need that, so it sleeps while there are no surround sources.
class PartialResolver {
public:
    PartialResolver(const Timing& timing, Simd simd, const Tuning& tuning = {});

    /// Moves the lowest bands of `shares` to its own finding, weighted by `rear_presence`.
    /// `forgetting` is that of the statistics from which `shares` came.
    void process(const SpectrumPair& in, float forgetting, float rear_presence,
                 SpeakerPowers& shares) noexcept;
    void reset() noexcept { awake_ = false; }

private:
    void gather(float weight, SpeakerPowers& shares) const noexcept;

    Simd simd_;
    std::size_t bins_;
    bool awake_ = false;
    BinSplitter splitter_;
    StereoPowers frame_;
    SmoothedPowers smoothed_;
    PairFinder pair_finder_;
    SpeakerPowers part_shares_;
};

}  // namespace upmix
