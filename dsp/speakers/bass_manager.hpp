#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "dsp/core/ramp.hpp"
#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/layout.hpp"
#include "dsp/parameters.hpp"
#include "dsp/speakers/bass_redirect.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/biquad_pair.hpp"

namespace upmix {

/// Makes the LFE channel, in each `BassMode`.
class BassManager {
public:
    /// `layout` has an LFE channel.
    BassManager(const Timing& timing, const Layout& layout, const Parameters& parameters,
                Simd simd);

    /// `feed` is the upmix's bass as mono at unity gain, which it changes. What the LFE channel of
    /// `speakers` comes with is the input's own, and stays as it is.
    void process(Block& speakers, std::span<float> feed) noexcept;
    void set_parameters(const BassParameters& parameters) noexcept;
    void reset() noexcept;

private:
    Simd simd_;
    BassMode mode_;
    std::size_t lfe_;
    BiquadPair low_pass_;
    std::optional<BassRedirect> redirect_;
    Ramp gain_;
};

}  // namespace upmix
