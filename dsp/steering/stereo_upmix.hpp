#pragma once

#include <optional>

#include "dsp/analysis/channel_aligner.hpp"
#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/downmix/comb_free_downmix.hpp"
#include "dsp/layout.hpp"
#include "dsp/parameters.hpp"
#include "dsp/steering/frame_steerer.hpp"
#include "dsp/steering/surround_feed.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/stft.hpp"
#include "dsp/transients/transient_splitter.hpp"

namespace upmix {

/// Spreads stereo over a layout that has at least a front pair. The fronts come out one hop late.
/// An LFE channel receives the bass as mono at unity gain, for the bass stage to filter and scale.
class StereoUpmix {
public:
    StereoUpmix(const Timing& timing, const Layout& layout, const Parameters& parameters,
                Simd simd);

    /// Takes one hop of two channels.
    void steer(const Block& stereo) noexcept;
    /// After each `steer`: gives one hop of every channel of the layout.
    void render(Block& speakers) noexcept;
    /// The overlap of two frames cross-fades to the new values.
    void set_parameters(const Parameters& parameters) noexcept;
    void reset() noexcept;

private:
    [[nodiscard]] bool steers() const noexcept;
    [[nodiscard]] bool lift_attacks(const Block& stereo) noexcept;
    void align() noexcept;
    void steer_attacks_apart() noexcept;
    const SpectrumPair& mix_fronts() noexcept;
    template <typename Part, typename Spectra>
    void mix(Part FrameMix::*part, Spectra& out, Spectra& spare) noexcept;

    const Layout* layout_;
    Simd simd_;
    Bands bands_;
    bool protects_attacks_;
    CentreParameters centre_;
    Routing routing_;
    float attack_gain_ = 1;

    StftAnalyser analyser_;
    TransientSplitter splitter_;
    std::optional<ChannelAligner> aligner_;
    std::optional<CombFreeDownmix> bass_downmix_;
    FrameSteerer steady_steerer_;
    FrameSteerer attack_steerer_;
    StftSynthesiser synthesiser_;
    std::optional<SurroundFeed> surround_feed_;

    // The frame between `steer` and `render`.
    bool steered_ = false;
    bool attacks_apart_ = false;  // then `input_` holds only the steady sound
    float lifted_gain_ = 1;       // what `attack_gain_` was when they were lifted
    SpectrumPair input_;
    SpectrumPair attacks_;
    SpectrumPair centre_and_bass_;

    SpectrumPair mixed_;  // each pair in turn, which keeps it in the cache
    SpectrumPair mixed_attacks_;
    Block ambience_;
    Samples unused_;  // for the half of a transform that has no speaker
};

}  // namespace upmix
