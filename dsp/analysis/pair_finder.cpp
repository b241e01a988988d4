#include "dsp/analysis/pair_finder.hpp"

#include <array>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/units.hpp"

namespace upmix {
namespace {

/// The exponent is about the number of independent values in the average.
constexpr float likelihood(float fit) noexcept {
    return squared(squared(squared(fit)));
}

// Cancelling the source of speaker j leaves the residue r(j). If only i and j sound, then i has the
// power r(j) / d, where d is the residue of a lone source at i. Of all pairs, theirs has the least
// r(i) r(j) / d. This table holds the terms in d.
constexpr auto pair_weights = [] {
    std::array<std::array<float, main_speaker_count>, main_speaker_count> weights{};
    for (std::size_t i = 0; i < main_speaker_count; ++i) {
        for (std::size_t j = 0; j < main_speaker_count; ++j) {
            const float apart = residue(speaker_points[i], speaker_points[j]);
            weights[i][j] = i == j ? 0 : likelihood(apart) / apart;
        }
    }
    return weights;
}();

}  // namespace

PairFinder::PairFinder(const Timing& timing, std::size_t bands, float lately_ms, Simd simd,
                       const Tuning& tuning)
    : simd_(simd),
      tuning_(tuning.pairs),
      step_(1 - forgetting_factor(timing.hop_ms(), lately_ms)),
      lately_(bands) {}

void PairFinder::process(const StereoPowers& narrow, float rear_presence,
                         SpeakerPowers& out) noexcept {
    vectorised(simd_, [this, &narrow, rear_presence, &out] {
        const std::size_t bands = narrow.sum.size();
        const PairTuning tuning = tuning_;
        const float step = step_;
        const float rear_residue =
            tuning.least_residue + tuning.absent_rear_residue * (1 - rear_presence);
        UPMIX_INDEPENDENT_ITERATIONS
        for (std::size_t k = 0; k < bands; ++k) {
            const ImagePoint point = narrow.point(k);
            std::array<float, main_speaker_count> weights{};
            std::array<float, main_speaker_count> offers{};  // to its partner, of power
            for_each_main_speaker([&](std::size_t i) {
                const float left_over = greater(residue(point, speaker_points[i]), 0);
                const float floor = is_surround(i) ? rear_residue : tuning.least_residue;
                weights[i] =
                    (lately_[i][k] + tuning.newcomer_weight) / likelihood(left_over + floor);
                offers[i] = weights[i] * left_over;
            });
            std::array<float, main_speaker_count> powers{};
            float total = least_power;
            for_each_main_speaker([&](std::size_t i) {
                float offered = 0;
                for_each_main_speaker(
                    [&](std::size_t j) { offered += i == j ? 0 : pair_weights[i][j] * offers[j]; });
                powers[i] = weights[i] * offered;
                total += powers[i];
            });
            const float scale = 1 / total;
            const float sounding = narrow.sum[k] > least_power ? 1 : 0;
            for_each_main_speaker([&](std::size_t i) {
                const float share = powers[i] * scale;
                out[i][k] = share;
                lately_[i][k] += step * (sounding * share - lately_[i][k]);
            });
        }
    });
}

void PairFinder::reset() noexcept {
    lately_.clear();
}

}  // namespace upmix
