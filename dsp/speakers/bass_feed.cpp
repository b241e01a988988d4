#include "dsp/speakers/bass_feed.hpp"

#include <algorithm>

#include "dsp/analysis/bands.hpp"
#include "dsp/core/fast_math.hpp"

namespace upmix {
namespace {

/// Two octaves over the highest crossover.
constexpr float highest_feed_hz = 1000;

/// Where the slope is 6 dB down. Lower takes from the pass band.
constexpr float slope_over_crossover = 2.5F;
/// A slope over fewer bins rings for longer than a frame, and aliases in time.
constexpr float least_slope_bins = 4;

}  // namespace

BassFeed::BassFeed(const Timing& timing, const Parameters& parameters, Simd simd)
    : slope_(bins_below(highest_feed_hz, timing)),
      downmix_(timing, slope_.size(), parameters.downmix, simd) {
    const float corner = slope_hz(timing, parameters.bass) / timing.bin_hz();
    for (std::size_t bin = 0; bin < slope_.size(); ++bin) {
        slope_[bin] = 1 / (1 + squared(squared(static_cast<float>(bin) / corner)));
    }
}

float BassFeed::slope_hz(const Timing& timing, const BassParameters& bass) noexcept {
    return std::max(slope_over_crossover * bass.crossover_hz, least_slope_bins * timing.bin_hz());
}

void BassFeed::process(const SpectrumPair& in, Spectrum& feed) noexcept {
    downmix_.process(in.left, in.right, feed);
    for (std::size_t bin = 0; bin < slope_.size(); ++bin) {
        feed.scale(bin, slope_[bin]);
    }
}

}  // namespace upmix
