#pragma once

#include <cstddef>

#include "dsp/analysis/image_point.hpp"
#include "dsp/core/samples.hpp"
#include "dsp/transform/spectrum.hpp"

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
        : now(bands), lasting(bands), diffuseness(bands), pair(bands), pair_certainty(bands) {}

    [[nodiscard]] std::size_t size() const noexcept { return diffuseness.size(); }

    ImagePoints now;
    ImagePoints lasting;  ///< Steadier: it points at the source that dominates the neighbourhood.
    Samples diffuseness;  ///< Of all but that source: 1 if it is room, 0 if it is other sources.

    /// The likeliest two sources, or two in each part of a split bin, if it holds nothing else.
    SpeakerPowers pair;
    Samples pair_certainty;  ///< That it does, from 0 to 1. Not every estimator looks for pairs.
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
