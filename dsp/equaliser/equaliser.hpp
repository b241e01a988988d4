#pragma once

#include <optional>
#include <vector>

#include "dsp/core/samples.hpp"
#include "dsp/equaliser/design.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/biquad_pair.hpp"
#include "dsp/transform/fractional_delay.hpp"
#include "dsp/transform/long_convolver.hpp"

namespace upmix {

/// Runs an `EqDesign`. A channel costs only the parts that its curve has.
class Equaliser {
public:
    Equaliser(const Timing& timing, const EqDesign& design, Simd simd);

    /// One hop of each of the design's channels, in place.
    void process(Block& speakers) noexcept;
    void reset() noexcept;

private:
    struct Channel {
        Channel(const Timing& timing, const EqDesign::Channel& design, Simd simd);

        float gain;
        FractionalDelay delay;
        std::vector<BiquadPair> sections;
        std::optional<LongConvolver> convolver;

        void process(std::span<float> samples) noexcept;
        void reset() noexcept;
    };

    struct Crossfeed {
        std::size_t from;
        std::size_t to;
        Channel filters;
        Samples hop;
    };

    std::vector<Channel> channels_;
    std::vector<Crossfeed> crossfeeds_;
};

}  // namespace upmix
