#pragma once

#include <vector>

#include "dsp/core/ramp.hpp"
#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/layout.hpp"
#include "dsp/parameters.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/fractional_delay.hpp"

namespace upmix {

/// The output gain, and each speaker's trim, polarity and distance.
class SpeakerTrims {
public:
    SpeakerTrims(const Timing& timing, const Layout& layout, const Parameters& parameters,
                 Simd simd);

    /// In place. A channel with neutral settings is not touched.
    void process(Block& speakers) noexcept;
    void set_parameters(const Parameters& parameters) noexcept;
    void reset() noexcept;

private:
    struct Channel {
        Speaker speaker;
        Ramp gain;
        FractionalDelay delay;
    };

    Simd simd_;
    std::vector<Channel> channels_;
};

}  // namespace upmix
