#pragma once

#include <cstddef>
#include <vector>

#include "dsp/core/ramp.hpp"
#include "dsp/decorrelation/surround_decorrelator.hpp"
#include "dsp/native/channel_activity.hpp"
#include "dsp/native/channel_spectra.hpp"
#include "dsp/render/speaker_pairs.hpp"
#include "dsp/steering/frame_steerer.hpp"

namespace upmix {

/// Moves a share of the ambience in one pair of speakers to those near it that real surround input
/// leaves silent. Sources stay where they were mixed, and the whole keeps its power.
class AmbienceExpander {
public:
    /// One for each pair at ear level that has speakers to fill: the front pair fills the front
    /// tops, and a surround pair fills the other surrounds and the rear tops.
    [[nodiscard]] static std::vector<AmbienceExpander> for_layout(const Timing& timing,
                                                                  const Layout& layout,
                                                                  const Parameters& parameters,
                                                                  Simd simd, const Tuning& tuning);

    /// Once a hop, with the speakers that the input plays. Returns whether there is work to do.
    bool plan(ChannelSet playing) noexcept;
    /// Takes the ambience out of this hop's frame.
    void extract(ChannelSpectra& spectra) noexcept;
    /// After `extract`: adds it to the hop that the frame completes.
    void fill(Block& speakers) noexcept;
    void set_parameters(const Parameters& parameters) noexcept { parameters_ = parameters; }
    void reset() noexcept { working_ = false; }

private:
    AmbienceExpander(const Timing& timing, const SpeakerPair& source,
                     std::vector<SpeakerPair> targets, const Parameters& parameters, Simd simd,
                     const Tuning& tuning);

    Simd simd_;
    Parameters parameters_;
    SpeakerPair source_;
    std::vector<SpeakerPair> targets_;
    std::vector<Ramp> gains_;  // for each target
    StemDemand demand_;
    bool working_ = false;

    Bands bands_;
    VoiceCues no_voice_;
    FrameSteerer steerer_;
    StftSynthesiser synthesiser_;
    SurroundDecorrelator decorrelator_;
    SpectrumPair pair_;
    SpectrumPair ambience_spectra_;
    Block ambience_;
    Block decorrelated_;
};

}  // namespace upmix
