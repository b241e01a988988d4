#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "dsp/equaliser/curve.hpp"
#include "dsp/transform/biquad_pair.hpp"

namespace upmix {

/// The filters that give each channel its curve, at one rate.
struct EqDesign {
    struct Channel {
        float gain = 1;
        double delay_frames = 0;
        std::vector<Biquad> sections;
        std::vector<float> taps;  ///< Empty is none.
        float loudness_db = 0;    ///< What it does to the power of pink noise.
    };

    struct Crossfeed {
        std::size_t from;
        std::size_t to;
        Channel filters;
    };

    std::vector<Channel> channels;
    std::vector<Crossfeed> crossfeeds{};  ///< Each takes a channel's input, and adds to an output.
    // In frames.
    std::size_t latency = 0;  ///< What resampled responses need, and so all channels get.
    std::size_t lag = 0;      ///< Of the latest channel, by its own delay and its response's peak.
    std::size_t tail = 0;     ///< Until all have died away.
};

/// `paths` has one entry for each channel. Their impulse responses must be at `sample_rate`.
[[nodiscard]] EqDesign design_equaliser(std::span<const EqPaths> paths, int sample_rate);

}  // namespace upmix
