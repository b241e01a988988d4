#pragma once

#include <cstddef>

#include "dsp/analysis/stereo_image.hpp"
#include "dsp/parameters.hpp"
#include "dsp/steering/frame_mix.hpp"

namespace upmix {

/// The share of each band's power that belongs to the centre, by its signal-to-downmix ratio.
struct CentreShares {
    explicit CentreShares(std::size_t bands) : of_point(bands), of_pair(bands) {}

    Samples of_point;
    Samples of_pair;  ///< If the band holds its pair of sources.
};

void find_centre_shares(const StereoImage& image, const CentreParameters& parameters,
                        CentreShares& shares, Simd simd) noexcept;

/// Lowers all outputs of each band alike, by the attenuation curve.
void attenuate_centre(const StereoImage& image, const CentreParameters& parameters, FrameMix& mix,
                      Simd simd) noexcept;

}  // namespace upmix
