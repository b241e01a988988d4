#include "dsp/analysis/partial_resolver.hpp"

#include <array>
#include <cmath>

#include "dsp/analysis/bands.hpp"
#include "dsp/core/fast_math.hpp"

namespace upmix {

PartialResolver::PartialResolver(const Timing& timing, Simd simd, const Tuning& tuning)
    : simd_(simd),
      bins_(bins_below(tuning.pairs.resolved_hz, timing)),
      splitter_(timing, bins_, tuning.pairs.steady_ms, simd),
      frame_(BinSplitter::parts * bins_),
      smoothed_(frame_.sum.size(), {tuning.estimator.event_ratio, tuning.estimator.event_ratio},
                simd),
      pair_finder_(timing, frame_.sum.size(), tuning.estimator.phrase_ms, simd, tuning),
      part_shares_(frame_.sum.size()) {}

void PartialResolver::process(const SpectrumPair& in, float forgetting, float rear_presence,
                              SpeakerPowers& shares) noexcept {
    if (rear_presence == 0) {
        awake_ = false;
        return;
    }
    if (!awake_) {
        splitter_.reset();
        smoothed_.reset();
        pair_finder_.reset();
        awake_ = true;
    }
    splitter_.process(in, frame_);
    smoothed_.add(frame_, forgetting);
    pair_finder_.process(smoothed_.sums(), rear_presence, part_shares_);
    gather(rear_presence, shares);
}

void PartialResolver::gather(float weight, SpeakerPowers& shares) const noexcept {
    vectorised(simd_, [this, weight, &shares] {
        const std::size_t bins = bins_;
        UPMIX_INDEPENDENT_ITERATIONS
        for (std::size_t k = 0; k < bins; ++k) {
            std::array<float, main_speaker_count> powers{};
            float all_parts = least_power;
#pragma GCC unroll 4
            for (std::size_t part = 0; part < BinSplitter::parts; ++part) {
                const float power = frame_.sum[part * bins + k];
                all_parts += power;
                for_each_main_speaker(
                    [&](std::size_t i) { powers[i] += power * part_shares_[i][part * bins + k]; });
            }
            // Every part's error leaves a little with each speaker. The power of 1.5 takes it back.
            const float per_bin = 1 / all_parts;
            float total = least_power;
            for_each_main_speaker([&](std::size_t i) {
                const float share = powers[i] * per_bin;
                powers[i] = share * std::sqrt(share);
                total += powers[i];
            });
            const float scale = 1 / total;
            for_each_main_speaker([&](std::size_t i) {
                shares[i][k] += weight * (powers[i] * scale - shares[i][k]);
            });
        }
    });
}

}  // namespace upmix
