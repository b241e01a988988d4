#pragma once

#include <span>

#include "dsp/analysis/stereo_image.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/steering/routing.hpp"
#include "dsp/steering/steered_spectra.hpp"

namespace upmix {

/// Explains each bin as sources at its two nearest speakers plus diffuse sound, and gives each
/// speaker the least-squares estimate of its source. So a voice that shares a bin with a guitar on
/// the left is taken from the right channel, where the guitar is not. The bass is left as it is.
void decode_primary(const SpectrumPair& in, const StereoImage& image,
                    std::span<const float> centre_shares, const Routing& routing,
                    SteeredSpectra& out, Simd simd) noexcept;

}  // namespace upmix
