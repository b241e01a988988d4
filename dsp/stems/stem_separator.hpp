#pragma once

#include <optional>

#include "dsp/analysis/channel_aligner.hpp"
#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/decorrelation/mono_widener.hpp"
#include "dsp/parameters.hpp"
#include "dsp/speakers/bass_feed.hpp"
#include "dsp/steering/frame_steerer.hpp"
#include "dsp/steering/voice_follower.hpp"
#include "dsp/stems/stems.hpp"
#include "dsp/stems/voice_placement.hpp"
#include "dsp/stems/voice_stem.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/stft.hpp"
#include "dsp/transients/transient_splitter.hpp"
#include "dsp/tuning.hpp"

namespace upmix {

/// Takes stereo apart into stems. It knows no layout: a `StemDemand` says which stems are wanted.
class StemSeparator {
public:
    StemSeparator(const Timing& timing, const Parameters& parameters, const StemDemand& demand,
                  bool wants_bass, Simd simd, const Tuning& tuning);

    /// Takes one hop of two channels, and decides how to share the frame that ends with it.
    void analyse(const Block& stereo, VoiceStem& voice) noexcept;
    /// After each `analyse`: gives that frame's stems. Those that are never wanted stay silent.
    [[nodiscard]] const Stems& separate() noexcept;
    /// After `separate`. All zero if the voice was not looked for.
    [[nodiscard]] VoicePlacement voice_placement() const noexcept {
        return frame_.voice != nullptr ? place_voice(stems_, frame_.voice->shares(), simd_)
                                       : VoicePlacement{};
    }
    /// The overlap of two frames cross-fades to the new values.
    void set_parameters(const Parameters& parameters, const StemDemand& demand) noexcept;
    void reset() noexcept;
    void dump(Dump& dump) const;

private:
    /// One frame on its way through the steps, each of which fills in its part.
    struct Frame {
        explicit Frame(std::size_t bins) : body(bins), attacks(bins) {}

        /// Nothing would leave the front pair, or change in it.
        [[nodiscard]] bool is_transparent() const noexcept {
            return demand.is_transparent() && centre.attenuation == 0;
        }

        // The settings as they were when it was analysed.
        StemDemand demand;
        CentreParameters centre;

        SpectrumPair body;  ///< All but the attacks that are steered apart.
        SpectrumPair attacks;
        std::optional<float> attack_gain;  ///< Set if there are any such.
        const VoiceStem* voice = nullptr;  ///< Set if it was looked for.
        const VoiceCues* cues = nullptr;
    };

    /// Mono is widened after the voice has been found in it.
    struct Widening {
        MonoWidener widener;
        StftAnalyser narrow_analyser;
        Block stereo;
    };

    void find_voice(const Block& stereo, VoiceStem& voice, Frame& frame) noexcept;
    [[nodiscard]] const Block& widen(const Block& stereo, Frame& frame) noexcept;
    void scale_voice(const Frame& frame, SpectrumPair& spectra) const noexcept;
    void lift_attacks(const Block& stereo, Frame& frame) noexcept;
    void align(Frame& frame) noexcept;
    void steer(const Frame& frame) noexcept;
    template <typename Part, typename Spectra>
    void mix(const Frame& frame, Part FrameMix::*part, Spectra& out, Spectra& spare) noexcept;

    Simd simd_;
    Bands bands_;
    bool protects_attacks_;
    bool detects_voice_;
    float attack_weight_;
    CentreParameters centre_;
    StemDemand demand_;
    float attack_gain_ = 1;

    StftAnalyser analyser_;
    VoiceFollower voice_follower_;
    VoiceCues no_voice_;
    std::optional<Widening> widening_;
    TransientSplitter splitter_;
    std::optional<ChannelAligner> aligner_;
    std::optional<BassFeed> bass_feed_;
    FrameSteerer steady_steerer_;
    FrameSteerer attack_steerer_;

    Frame frame_;  // between `analyse` and `separate`
    SpectrumPair scratch_;
    Stems stems_;
};

}  // namespace upmix
