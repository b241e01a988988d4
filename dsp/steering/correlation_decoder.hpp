#pragma once

#include <cmath>

#include "dsp/analysis/stereo_image.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/steering/centre_scaler.hpp"
#include "dsp/steering/frame_mix.hpp"
#include "dsp/steering/stem_demand.hpp"
#include "dsp/steering/voice_cues.hpp"
#include "dsp/tuning.hpp"

namespace upmix {

/// The gains of EP 2 162 882. Each pair's squares sum to one.
struct HybridGains {
    float front;
    float back;
    float direct;   ///< Of what goes back, the part that the matrix decodes,
    float ambient;  ///< and the part that is decorrelated.
};

/// Equations 4 to 14 for one point of the stereo image, where `diffuseness` is one less the
/// squared coherence. Diffuse sound keeps `least_front` of its amplitude in front.
[[nodiscard]] HybridGains hybrid_gains(float balance, float correlation, float diffuseness,
                                       float least_front, float pull_threshold) noexcept;

/// Blends ambience and an active matrix decode by correlation (18), after taking the centre from
/// the mid signal. It separates less than `decode_primary`, and flutters less.
void decode_by_correlation(const StereoImage& image, const CentreShares& centre_shares,
                           const VoiceCues& voice, const StemDemand& demand,
                           const DecoderTuning& tuning, FrameMix& out, Simd simd) noexcept;

}  // namespace upmix
