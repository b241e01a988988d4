#pragma once

#include <cstddef>
#include <limits>
#include <span>
#include <vector>

#include "dsp/analysis/bands.hpp"
#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"

namespace upmix {

/// How far a smoothing kernel reaches, as its standard deviation.
struct Bandwidth {
    float least_bins;
    float erbs;  ///< Of the ear's equivalent rectangular bandwidth, where that is wider.
    float most_hz = std::numeric_limits<float>::infinity();
};

/// Averages each band with its neighbours, over a width that grows with frequency. It is a cascade
/// of three-tap filters whose taps lie 1, 2, 4 ... bands apart, so every step vectorises.
class FrequencySmoother {
public:
    FrequencySmoother(const Bands& bands, const Bandwidth& bandwidth, Simd simd);

    /// `in` and `out` may be the same.
    void process(std::span<const float> in, std::span<float> out) noexcept;

    /// About how many independent values the average at `band` holds.
    [[nodiscard]] float independent_values(std::size_t band) const noexcept;

private:
    Simd simd_;
    Samples deviation_;             // of each band's kernel, in bins
    std::vector<Samples> weights_;  // of the outer taps, for each pass and band
    std::size_t margin_ = 0;
    Samples scratch_;  // two padded copies of the values
};

}  // namespace upmix
