#pragma once

#include <span>

#include "dsp/analysis/stereo_image.hpp"
#include "dsp/parameters.hpp"
#include "dsp/steering/frame_mix.hpp"

namespace upmix {

/// The share of each band's power that belongs to the centre, by its signal-to-downmix ratio.
void find_centre_shares(const StereoImage& image, const CentreParameters& parameters,
                        std::span<float> shares, Simd simd) noexcept;

/// Lowers all outputs of each band alike, by the attenuation curve.
void attenuate_centre(const StereoImage& image, const CentreParameters& parameters, FrameMix& mix,
                      Simd simd) noexcept;

}  // namespace upmix
