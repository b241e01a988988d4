#pragma once

#include <cstddef>

#include "dsp/analysis/image_point.hpp"
#include "dsp/core/samples.hpp"

namespace upmix {

/// An `ImagePoint` for each band.
struct ImagePoints {
    explicit ImagePoints(std::size_t bands) : balance(bands), correlation(bands) {}

    Samples balance;
    Samples correlation;
};

/// A row for each `MainSpeaker`: its source's share of each band's power.
struct SpeakerPowers : Block {
    explicit SpeakerPowers(std::size_t bands) : Block(main_speaker_count, bands) {}
};

struct StereoImage {
    explicit StereoImage(std::size_t bands)
        : now(bands),
          lasting(bands),
          coherence(bands),
          diffuseness(bands),
          pair(bands),
          pair_certainty(bands) {}

    [[nodiscard]] std::size_t size() const noexcept { return diffuseness.size(); }

    ImagePoints now;
    ImagePoints lasting;  ///< Steadier: it points at the source that dominates the neighbourhood.
    Samples coherence;    ///< Magnitude-squared, of the two channels.
    Samples diffuseness;  ///< Of all but the dominant source: 1 for room, 0 for other sources.

    /// The likeliest two sources, or two in each part of a split bin, if it holds nothing else.
    SpeakerPowers pair;
    Samples pair_certainty;  ///< That it does, from 0 to 1.
};

}  // namespace upmix
