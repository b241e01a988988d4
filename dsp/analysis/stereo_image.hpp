#pragma once

#include <cstddef>

#include "dsp/core/samples.hpp"
#include "dsp/transform/spectrum.hpp"

namespace upmix {

/// Where each band's sound lies, as a point in the unit disc. A lone source is on the rim: left at
/// (1, 0), centre at (0, 1), right at (-1, 0) and matrix-encoded surrounds at (+-0.5, -0.87).
/// A mixture lies at the mean of its parts, weighted by power, and diffuse sound in the middle.
struct ImagePoints {
    explicit ImagePoints(std::size_t bands) : balance(bands), correlation(bands) {}

    Samples balance;      ///< Left power less right power, over their sum.
    Samples correlation;  ///< Twice the real cross-power, over that sum.
};

struct StereoImage {
    explicit StereoImage(std::size_t bands) : now(bands), lasting(bands), diffuseness(bands) {}

    [[nodiscard]] std::size_t size() const noexcept { return diffuseness.size(); }

    ImagePoints now;
    ImagePoints lasting;  ///< Steadier: it points at the source that dominates the neighbourhood.
    Samples diffuseness;  ///< Of all but that source: 1 if it is room, 0 if it is other sources.
};

/// Estimates the stereo image, frame by frame.
class ImageEstimator {
public:
    virtual ~ImageEstimator() = default;

    /// `memory_ms` is the time constant of its longest average.
    virtual void process(const SpectrumPair& in, float memory_ms, StereoImage& image) noexcept = 0;
    virtual void reset() noexcept = 0;
};

}  // namespace upmix
