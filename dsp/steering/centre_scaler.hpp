#pragma once

#include <span>

#include "dsp/analysis/stereo_image.hpp"
#include "dsp/parameters.hpp"

namespace upmix {

/// The share of each bin's power that belongs to the centre, by its signal-to-downmix ratio.
void find_centre_shares(const StereoImage& image, const CentreParameters& parameters,
                        std::span<float> shares, Simd simd) noexcept;

/// Lowers both channels of each bin alike, by the attenuation curve.
void attenuate_centre(const StereoImage& image, const CentreParameters& parameters,
                      SpectrumPair& spectra, Simd simd) noexcept;

}  // namespace upmix
