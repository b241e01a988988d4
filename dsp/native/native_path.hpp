#pragma once

#include <optional>
#include <vector>

#include "dsp/core/ramp.hpp"
#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/layout.hpp"
#include "dsp/native/ambience_expander.hpp"
#include "dsp/native/channel_spectra.hpp"
#include "dsp/native/fold.hpp"
#include "dsp/native/phantom_scaler.hpp"
#include "dsp/parameters.hpp"
#include "dsp/stems/voice_stem.hpp"
#include "dsp/timing.hpp"

namespace upmix {

/// Plays the channels of the input where they belong, with no upmix, one hop late. While there is
/// nothing to fold or to scale by frequency it takes no transform, and passes them bit for bit.
class NativePath {
public:
    /// With `UpmixInput::always` it leaves the front pair out, for the upmix to play.
    NativePath(const Timing& timing, const Layout& from, const Layout& to,
               const Parameters& parameters, Simd simd, const Tuning& tuning);

    /// Channels that are not `active` have been silent for more than a frame. While the result
    /// is not `heard`, the work on spectra is left out.
    void process(const Block& input, ChannelSet active, bool heard, Block& speakers) noexcept;
    /// As those of `VoiceStem`, for all channels. Only the front ones are searched for a voice.
    [[nodiscard]] VoiceBalance take_balance() noexcept;
    void duck(float background_gain) noexcept;
    void set_parameters(const Parameters& parameters) noexcept;
    void reset() noexcept;

private:
    [[nodiscard]] float level(const Placement& place, const Parameters& parameters) const noexcept;
    [[nodiscard]] bool scales() const noexcept;
    void scale_spectra(ChannelSet active) noexcept;
    void duck_other_channels(ChannelSet active) noexcept;
    void take(const Block& input) noexcept;

    Simd simd_;
    const Layout* from_;
    bool has_subwoofer_;
    std::vector<Ramp> levels_;
    Block newest_;
    Block previous_;

    Fold fold_;
    std::optional<PhantomScaler> phantom_;
    std::optional<VoiceStem> front_voice_;
    std::optional<VoiceStem> centre_voice_;
    Samples loudness_weights_;  // of each bin's power
    bool leads_;
    float background_gain_ = 1;
    float other_channels_power_ = 0;
    std::vector<AmbienceExpander> expanders_;
    ChannelStft stft_;
    ChannelSpectra input_spectra_;
    ChannelSpectra output_spectra_;
    bool stft_running_ = true;  // its state belongs to the last hop
};

}  // namespace upmix
