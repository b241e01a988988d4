#include "dsp/steering/correlation_decoder.hpp"

#include "dsp/steering/band_mix.hpp"

namespace upmix {
namespace {

/// A side this far under the other, in power, has no correlation worth steering by.
constexpr float faintest_side = 1e-5F;

}  // namespace

HybridGains hybrid_gains(float balance, float correlation, float diffuseness, float least_front,
                         float pull_threshold) noexcept {
    const float lean = lesser(std::abs(balance), 1);
    const float coherence = std::sqrt(greater(1 - diffuseness, 0));       // (4)
    const float biased = coherence * std::sqrt((1 - lean) / (1 + lean));  // (5)
    // (6), but only as far as one side is louder: as printed it also pulls diffuse sound forward.
    const float pull = lean * greater(1 - biased * (1 / pull_threshold), 0);
    const float frontness = lesser(coherence + pull, 1);
    const float in_phase = correlation / std::sqrt(greater(1 - squared(lean), faintest_side));
    const float front =
        clamped(lesser(least_front + (1 - least_front) * std::sqrt(frontness), 1 + in_phase), 0, 1);
    return {front, std::sqrt(1 - squared(front)), coherence, std::sqrt(1 - squared(coherence))};
}

void decode_by_correlation(const StereoImage& image, const CentreShares& centre_shares,
                           const VoiceCues& voice, const StemDemand& demand,
                           const DecoderTuning& tuning, FrameMix& out, Simd simd) noexcept {
    vectorised(simd, [&image, &centre_shares, &voice, demand,
                      pull_threshold = tuning.pull_threshold, &out] {
        const std::size_t bands = image.size();
        // Chance gives any band some coherence, so the floor lies under the amplitude wanted.
        const float least_front = 1 - demand.ambience;
        const float behind = demand.matrix;
        UPMIX_INDEPENDENT_ITERATIONS
        for (std::size_t k = 0; k < bands; ++k) {
            const float balance = image.now.balance[k];
            const float correlation = image.now.correlation[k];
            const HybridGains gains = hybrid_gains(balance, correlation, 1 - image.coherence[k],
                                                   least_front, pull_threshold);
            const float front = 1 + behind * (gains.front - 1);
            const float back = behind * gains.back;

            // The Wiener gain of the mid signal: its centred power over all its power.
            const float extraction =
                lesser(2 * centre_shares.of_point[k] / (1 + greater(correlation, 0)), 1);
            const StereoWeights half_centre{extraction / 2, extraction / 2};
            const StereoWeights left = StereoWeights{1, 0} - half_centre;
            const StereoWeights right = StereoWeights{0, 1} - half_centre;

            // A passive matrix parts the surrounds by only 1 dB, so the balance steers it.
            const float lean = clamped(balance * (1 / surround_far), -1, 1);
            const float direct = back * gains.direct;
            const float ambient = back * gains.ambient;
            const BandMix mix{
                left * front,
                right * front,
                half_centre * sqrt2,
                (left * surround_near - right * surround_far) *
                    (direct * std::sqrt((1 + lean) / 2)),
                (right * surround_near - left * surround_far) *
                    (direct * std::sqrt((1 - lean) / 2)),
                left * ambient,
                right * ambient,
            };
            set_band(mix, balance, correlation, voice.in_speaker[k], demand, k, out);
        }
    });
}

}  // namespace upmix
