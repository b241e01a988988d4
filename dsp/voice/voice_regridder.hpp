#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "dsp/voice/voice_bands.hpp"

namespace upmix::voice {

/// Carries shares from the model's frames to an STFT with shorter or longer ones. A bin's share is
/// the mean, by power, over the model's bins and frames that it overlaps.
class Regridder {
public:
    /// The model's hop is at most twice the other.
    Regridder(std::size_t model_hop, std::size_t hop);

    /// Counts a frame of the model, with a weight in the present frame and one in the next.
    void add(const MidSide& shares, const MidSide& power, float weight, float next_weight) noexcept;
    /// Writes the present frame's shares, and moves on to the next.
    void finish(std::span<float> mid, std::span<float> side) noexcept;
    void reset() noexcept { present_ = next_ = {}; }

private:
    struct Sums {
        MidSide voice;
        MidSide all;
    };
    struct Tap {
        std::uint32_t band;
        float weight;
    };

    void write(const PerBand& voice, const PerBand& all, std::span<float> shares) const noexcept;

    std::vector<std::array<Tap, 3>> taps_;  ///< For each bin, up to one within the last band.
    Sums present_;
    Sums next_;
};

}  // namespace upmix::voice
