#pragma once

#include <span>

#include "dsp/analysis/stereo_image.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/steering/frame_mix.hpp"
#include "dsp/steering/routing.hpp"

namespace upmix {

/// Explains each band as sources at its two nearest speakers plus diffuse sound, and gives each
/// speaker the least-squares estimate of its source. So a voice that shares a band with a guitar on
/// the left is taken from the right channel, where the guitar is not.
void decode_primary(const StereoImage& image, std::span<const float> centre_shares,
                    const Routing& routing, FrameMix& out, Simd simd) noexcept;

}  // namespace upmix
