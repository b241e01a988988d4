#pragma once

#include <array>
#include <cstddef>

#include "dsp/core/simd.hpp"
#include "dsp/transform/spectrum.hpp"

namespace upmix::voice {

// The model's bands, in bins of a frame of about 21 ms. The lowest bins are a band each, so that a
// voice's partials can be told from others'. At 48 kHz they reach 2.25 kHz, and the bands 12 kHz.

inline constexpr std::size_t single_bins = 48;
inline constexpr std::size_t narrow_bands = 16;
inline constexpr std::size_t narrow_band_bins = 3;
inline constexpr std::size_t wide_bands = 16;
inline constexpr std::size_t wide_band_bins = 10;

inline constexpr std::size_t band_count = single_bins + narrow_bands + wide_bands;
inline constexpr std::size_t first_wide_bin = single_bins + narrow_bands * narrow_band_bins;
inline constexpr std::size_t heard_bins = first_wide_bin + wide_bands * wide_band_bins;

/// Bins above the last band go with it.
[[nodiscard]] constexpr std::size_t band_of(std::size_t bin) noexcept {
    if (bin < single_bins) {
        return bin;
    }
    if (bin < first_wide_bin) {
        return single_bins + (bin - single_bins) / narrow_band_bins;
    }
    return bin < heard_bins ? single_bins + narrow_bands + (bin - first_wide_bin) / wide_band_bins
                            : band_count - 1;
}

using PerBand = std::array<float, band_count>;
using PerSingle = std::array<float, single_bins>;

/// A value for each band of left plus right, and of left minus right.
struct MidSide {
    PerBand mid{};
    PerBand side{};
};

/// All that the model takes from one frame.
struct Frame {
    MidSide power;
    PerSingle mid_re{};
    PerSingle mid_im{};

    /// The spectra have at least `single_bins`. At a low rate, the wide bands past them are silent.
    /// A `polarity` of -1 inverts the right channel, which exchanges mid and side.
    void measure(const Spectrum& left, const Spectrum& right, float polarity, Simd simd) noexcept;
};

/// Gives each bin the value of its band.
void spread(const PerBand& bands, std::span<float> bins, Simd simd) noexcept;

}  // namespace upmix::voice
