#pragma once

#include <cstddef>

#include "dsp/core/samples.hpp"

namespace upmix {

/// What the steering is told of the voice in each band. As built, it leaves all to position.
struct VoiceCues {
    explicit VoiceCues(std::size_t bands)
        : in_speaker(bands, 1.0F), ambience(bands, 1.0F), detail(bands, 1.0F) {}

    Samples in_speaker;  ///< The share of the centred sound's power that may leave the front pair.
    Samples ambience;    ///< The share of the ambience's power that may.
    Samples detail;      ///< How finely the image is wanted: see `ImageEstimator::process`.
    /// Whether `ambience` keeps voices out of the surrounds, which may then be filled further.
    bool guards_voices = false;
};

}  // namespace upmix
