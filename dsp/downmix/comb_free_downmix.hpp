#pragma once

#include <cstddef>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/parameters.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/spectrum.hpp"

namespace upmix {

/// Mixes two signals into one whose power in every bin is the sum of theirs, whatever their phases
/// (EP 3 050 054). More signals cascade: the mix becomes the `first` of another downmix.
///
/// The passive method is (first + second) / √2, which gives the same for identical signals.
class CombFreeDownmix {
public:
    /// Works on the lowest `bins` bins, and costs in proportion.
    CombFreeDownmix(const Timing& timing, std::size_t bins, const DownmixParameters& parameters,
                    Simd simd);
    CombFreeDownmix(const Timing& timing, std::size_t bins, DownmixMethod method, Simd simd)
        : CombFreeDownmix(timing, bins, DownmixParameters{.method = method}, simd) {}

    /// Takes one frame a hop. The mix keeps the phase of `first` unless `second` is much louder.
    /// `mix` may be one of the inputs; its higher bins stay as they are.
    void process(const Spectrum& first, const Spectrum& second, Spectrum& mix) noexcept;
    void reset() noexcept { statistics_.clear(); }

private:
    void multiply(const Spectrum& first, const Spectrum& second) noexcept;
    void integrate() noexcept;
    template <typename Rule>
    void mix_by_statistics(const Rule& rule, const Spectrum& first, const Spectrum& second,
                           Spectrum& mix) const noexcept;
    void add(const Spectrum& first, const Spectrum& second, Spectrum& mix) const noexcept;

    DownmixParameters parameters_;
    float unrelated_gain_;
    Simd simd_;
    std::size_t bins_;
    float forgetting_factor_;
    Block products_;    // this frame's, with a bin of zeros at each end
    Block statistics_;  // the products, smoothed over frequency and time
};

}  // namespace upmix
