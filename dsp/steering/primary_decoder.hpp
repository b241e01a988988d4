#pragma once

#include "dsp/analysis/stereo_image.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/steering/centre_scaler.hpp"
#include "dsp/steering/frame_mix.hpp"
#include "dsp/steering/stem_demand.hpp"
#include "dsp/steering/voice_cues.hpp"
#include "dsp/tuning.hpp"

namespace upmix {

/// Explains each band as sources at speakers plus diffuse sound, and gives each speaker the
/// least-squares estimate of its source. So a voice that shares a band with a guitar on the left is
/// taken from the right channel, where the guitar is not. The sources are the image's pair as far
/// as that is certain, and otherwise those of the two nearest speakers.
void decode_primary(const StereoImage& image, const CentreShares& centre_shares,
                    const VoiceCues& voice, const StemDemand& demand, const DecoderTuning& tuning,
                    FrameMix& out, Simd simd) noexcept;

}  // namespace upmix
