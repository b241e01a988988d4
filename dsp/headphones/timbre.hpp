#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "dsp/timing.hpp"
#include "dsp/transform/convolver.hpp"
#include "dsp/transform/filter_design.hpp"

// Measures and corrects the timbre of what two ears receive, when a stage is built.
namespace upmix {

/// What is kept of a response ahead of its onset.
inline constexpr float onset_margin_ms = 0.15F;

/// Where a response starts. Throws `std::invalid_argument` if it is silent.
[[nodiscard]] std::size_t onset_of(std::span<const float> taps);

using BinPowers = std::vector<float>;

/// The frequencies that a design works at, and the transform to them.
struct DesignGrid {
    struct BinRange {
        std::uint32_t from;
        std::uint32_t to;
    };

    std::size_t size;
    float bin_hz;
    std::size_t loudness_from = 0;
    std::size_t loudness_to = 0;
    /// What is averaged around each bin that is equalised. Those above take the last.
    std::vector<BinRange> smoothing;
    DesignFft fft;

    DesignGrid(const Timing& timing, std::size_t transform_size);
    /// With room for a filter of this length, and fine enough for the deep bass.
    [[nodiscard]] static DesignGrid for_filter(const Timing& timing, std::size_t length);

    /// The gain in power for pink noise.
    [[nodiscard]] float pink_mean(const BinPowers& powers) const noexcept;
};

/// Of both ears together, averaged over a quarter of an octave around each bin.
[[nodiscard]] BinPowers smoothed_power(const StereoResponse& response, DesignGrid& grid);
[[nodiscard]] BinPowers smoothed_power(const FrequencyResponse& left,
                                       const FrequencyResponse& right, const DesignGrid& grid);

/// The gains that leave a speaker only its own, limited, departure from the diffuse field.
[[nodiscard]] std::vector<float> equaliser_gains(const BinPowers& own, const BinPowers& diffuse,
                                                 const DesignGrid& grid);

}  // namespace upmix
