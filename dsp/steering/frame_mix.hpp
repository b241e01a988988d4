#pragma once

#include <cstddef>
#include <span>

#include "dsp/analysis/bands.hpp"
#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/steering/stem_demand.hpp"
#include "dsp/transform/spectrum.hpp"

namespace upmix {

/// One output, as a weighted sum of the left and right inputs in each band.
struct ChannelMix {
    explicit ChannelMix(std::size_t bands) : from_left(bands), from_right(bands) {}

    void scale(std::size_t band, float gain) noexcept {
        from_left[band] *= gain;
        from_right[band] *= gain;
    }

    Samples from_left;
    Samples from_right;
};

/// Two outputs that share an inverse transform.
struct PairMix {
    explicit PairMix(std::size_t bands) : left(bands), right(bands) {}

    void scale(std::size_t band, float gain) noexcept {
        left.scale(band, gain);
        right.scale(band, gain);
    }

    ChannelMix left;
    ChannelMix right;
};

/// How one frame is shared out among the stems.
struct FrameMix {
    explicit FrameMix(std::size_t bands)
        : fronts(bands), centre(bands), surrounds(bands), ambience(bands) {}

    PairMix fronts;     ///< With the part of the phantom centre that is in phase.
    ChannelMix centre;  ///< All centred sound, for `split_centre` to share out.
    PairMix surrounds;  ///< Direct sound that belongs behind the listener.
    PairMix ambience;   ///< On its way to the decorrelator.
};

/// Overwrites `out`, which is no part of `in`.
void apply_mix(const Bands& bands, const ChannelMix& mix, const SpectrumPair& in, Spectrum& out,
               Simd simd) noexcept;
/// Overwrites `out`, which may be `in`.
void apply_mix(const Bands& bands, const PairMix& mix, const SpectrumPair& in, SpectrumPair& out,
               Simd simd) noexcept;

/// Leaves `centre` with the centre speaker's part, and completes the phantom in `fronts`.
void split_centre(const Bands& bands, std::span<const float> in_speaker, const StemDemand& demand,
                  Spectrum& centre, SpectrumPair& fronts, Simd simd) noexcept;

}  // namespace upmix
