#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "dsp/analysis/stereo_image.hpp"
#include "dsp/core/dump.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/spectrum.hpp"
#include "dsp/tuning.hpp"

namespace upmix {

/// Estimates the stereo image, frame by frame. Any decoder can read any estimator's image.
class ImageEstimator {
public:
    virtual ~ImageEstimator() = default;

    /// `memory_ms` is the time constant of its longest average. `detail` is how finely each band is
    /// wanted, from 0 for a steady estimate to 1 for the finest. `image` is the same at each call.
    virtual void process(const SpectrumPair& in, float memory_ms, std::span<const float> detail,
                         StereoImage& image) noexcept = 0;
    virtual void reset() noexcept = 0;
    /// What it knows beyond the image.
    virtual void dump(Dump& /*dump*/) const {}
};

/// How finely the image is resolved in frequency.
enum class Resolution : std::uint8_t {
    adaptive,  ///< As finely as the sound allows.
    auditory,  ///< In half critical bands.
    attack,    ///< In bands so wide that an attack stays as short as it came.
};

[[nodiscard]] std::unique_ptr<ImageEstimator> make_estimator(Resolution resolution,
                                                             const Timing& timing, Simd simd,
                                                             const Tuning& tuning);

}  // namespace upmix
