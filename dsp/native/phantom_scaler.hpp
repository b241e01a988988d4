#pragma once

#include <cstddef>
#include <vector>

#include "dsp/core/ramp.hpp"
#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/layout.hpp"
#include "dsp/native/channel_spectra.hpp"
#include "dsp/native/multichannel_ratio.hpp"
#include "dsp/parameters.hpp"
#include "dsp/steering/frame_steerer.hpp"
#include "dsp/timing.hpp"

namespace upmix {

/// What the centre's gain and attenuation do to sound that is wholly centred.
[[nodiscard]] float centred_gain(const CentreParameters& parameters) noexcept;

/// Applies the centre's gain and attenuation to centred sound outside the centre channel: a phantom
/// between the front pair, just as in stereo, and what the surrounds carry of that phantom.
class PhantomScaler {
public:
    /// `layout` has a front pair.
    PhantomScaler(const Timing& timing, const Layout& layout, const CentreParameters& parameters,
                  Simd simd, const Tuning& tuning);

    /// While it is, `process` would change nothing and need not be called.
    [[nodiscard]] bool neutral() const noexcept {
        return gain_.rests_at(1) && attenuation_.rests_at(0);
    }

    /// One frame a hop, in place.
    void process(ChannelSpectra& spectra) noexcept;
    void set_parameters(const CentreParameters& parameters) noexcept;
    void reset() noexcept;

private:
    void find_shared(const ChannelSpectra& spectra) noexcept;
    void find_gains(float gain, float attenuation) noexcept;
    void apply_gains(Spectrum& spectrum) const noexcept;

    Simd simd_;
    CentreParameters parameters_;
    Ramp gain_;
    Ramp attenuation_;
    Bands bands_;
    VoiceCues no_voice_;
    FrameSteerer front_steerer_;

    std::vector<std::size_t> surrounds_;
    MultichannelRatio front_ratio_;
    MultichannelRatio surround_ratio_;  // of the phantom and each surround
    Samples ratio_;                     // on the scale of stereo: 0.5 to 1
    Samples gains_;
};

}  // namespace upmix
