#pragma once

#include <cstddef>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/transform/spectrum.hpp"

namespace upmix {

/// Where each bin's sound lies, as a point in the unit disc. A lone source is on the rim: left at
/// (1, 0), centre at (0, 1), right at (-1, 0) and matrix-encoded surrounds at (+-0.5, -0.87).
/// A mixture lies at the mean of its parts, weighted by power, and diffuse sound in the middle.
struct ImagePoints {
    explicit ImagePoints(std::size_t bins) : balance(bins), correlation(bins) {}

    Samples balance;      ///< Left power less right power, over their sum.
    Samples correlation;  ///< Twice the real cross-power, over that sum.
};

struct StereoImage {
    explicit StereoImage(std::size_t bins) : now(bins), lasting(bins), diffuseness(bins) {}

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

/// The second-order statistics of each bin, before they are divided by the power.
struct StereoPowers {
    explicit StereoPowers(std::size_t bins) : sum(bins), difference(bins), cross(bins) {}

    void measure(const SpectrumPair& in, Simd simd) noexcept {
        vectorised(simd, [&] {
            const std::size_t bins = sum.size();
#pragma omp simd
            for (std::size_t k = 0; k < bins; ++k) {
                const float left = squared(in.left.re[k]) + squared(in.left.im[k]);
                const float right = squared(in.right.re[k]) + squared(in.right.im[k]);
                cross[k] = 2 * (in.left.re[k] * in.right.re[k] + in.left.im[k] * in.right.im[k]);
                sum[k] = left + right;
                difference[k] = left - right;
            }
        });
    }

    void clear() noexcept {
        upmix::clear(sum);
        upmix::clear(difference);
        upmix::clear(cross);
    }

    Samples sum;
    Samples difference;
    Samples cross;
};

}  // namespace upmix
