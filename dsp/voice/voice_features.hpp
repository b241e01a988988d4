#pragma once

#include <array>
#include <cstddef>

#include "dsp/core/simd.hpp"
#include "dsp/voice/voice_bands.hpp"

namespace upmix::voice {

/// What the network sees of each band. Those of phase are 0 above the single bins.
namespace feature {
enum Index : std::size_t {
    level,            ///< Log power of the mid, against the running level of all bands.
    side_ratio,       ///< Log power of the side, against the mid's.
    novelty,          ///< Log power of the mid, against its own slow mean.
    steadiness,       ///< Cosine of the phase's second difference: 1 for a steady partial.
    glide,            ///< Its sine: whether the partial rises or falls.
    detuning,         ///< Sine of the phase's first difference: where in its bin a partial lies.
    tuning,           ///< Its cosine.
    fast_steadiness,  ///< Over about 30 ms.
    onset,            ///< The change of `level` since the last hop.
    fast_side_ratio,  ///< Over about 30 ms.
    slow_side_ratio,  ///< Over about a second.
    rise_from_below,  ///< Log power of the mid, against the band below.
    rise_to_above,
    swell,     ///< `level`, against its mean over about 130 ms.
    surprise,  ///< Log of the share of a bin that a steady partial does not explain.
    count
};
}  // namespace feature

using Features = std::array<PerBand, feature::count>;

/// Turns frames into features, none of which depends on level. It must compute what
/// training/features.py does: its constants are part of the model, not tuning.
class FeatureExtractor {
public:
    explicit FeatureExtractor(Simd simd) noexcept : simd_(simd) {}

    [[nodiscard]] const Features& process(const Frame& frame) noexcept;

private:
    struct Level {
        float log_power;    ///< Of the running level.
        float floor;        ///< Added to each band's power.
        float heard;        ///< 0 for a silent hop, which the slow means skip, else 1.
        float mean_weight;  ///< Turns a slow sum into a mean.
    };

    [[nodiscard]] Level follow_level(const MidSide& power) noexcept;
    void describe_powers(const MidSide& power, Level level) noexcept;
    void describe_phases(const Frame& frame, float floor) noexcept;
    void describe_surprise(const Frame& frame, float floor) noexcept;

    Simd simd_;
    float slow_power_ = 0;
    float slow_heard_ = 0;
    alignas(32) Features features_{};
    PerBand slow_loudness_{};
    PerBand slow_side_ratio_{};
    PerBand medium_level_{};
    MidSide fast_power_;
    PerSingle phase_re_{};
    PerSingle phase_im_{};
    PerSingle turn_re_{};
    PerSingle turn_im_{};
    PerSingle drift_re_{};
    PerSingle drift_im_{};
    PerSingle expected_re_{};
    PerSingle expected_im_{};
};

}  // namespace upmix::voice
