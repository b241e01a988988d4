#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "dsp/bed.hpp"
#include "dsp/core/ramp.hpp"
#include "dsp/core/samples.hpp"
#include "dsp/dynamics/leveller.hpp"
#include "dsp/dynamics/voice_lead.hpp"
#include "dsp/format.hpp"
#include "dsp/input_hop.hpp"
#include "dsp/native/channel_activity.hpp"
#include "dsp/native/native_path.hpp"
#include "dsp/native/padding_detector.hpp"
#include "dsp/passive_path.hpp"
#include "dsp/plan.hpp"
#include "dsp/stems/voice_stem.hpp"
#include "dsp/timing.hpp"
#include "dsp/upmix_path.hpp"

namespace upmix {

/// Takes one input to the bed, one hop late: upmixed, as it came, or passing from one to the other,
/// and then through its own dynamics. Once digital silence has let it die away, it sleeps until
/// there is sound again.
class InputPath {
public:
    /// `plan` outlives it.
    InputPath(const Timing& timing, const PathPlan& plan, const Format& format,
              const Tuning& tuning);

    /// As `InputHop::gather`.
    void gather(std::span<const float* const> input, std::size_t from, std::size_t count) noexcept;
    /// Analyses the hop that has been gathered.
    void steer() noexcept;
    /// After each `steer`: adds a hop to `bed`.
    void render(Bed& bed) noexcept;
    /// After `render`: adds what the speakers were sent to `field`.
    void measure(SoundField& field) const noexcept;
    /// Whether `measure` will be called.
    void watch(bool watching) noexcept;
    /// Glides to the values that the plan now has.
    void follow_plan() noexcept;
    /// Plays through the passive matrix from now on.
    void shed() noexcept;
    void reset() noexcept;
    void dump(Dump& dump) const;

    [[nodiscard]] std::size_t channels() const noexcept { return plan_->input->size(); }
    /// How many frames the output can go on for, after the last input has come out.
    [[nodiscard]] std::size_t tail() const noexcept { return tail_; }
    [[nodiscard]] bool awake() const noexcept { return active_.any(); }
    [[nodiscard]] bool upmixing() const noexcept { return upmix_share_.to > 0; }
    /// How far `voice.lead_db` has lowered the background.
    [[nodiscard]] float ducking_db() const noexcept {
        return awake() && !shed_ ? lead_.lowering_db() : 0;
    }

private:
    /// The leveller, and the path's sound while it works on it.
    struct Dynamics {
        Leveller leveller;
        MixBus speakers;
        MixBus bass;
    };

    void wake() noexcept;
    void duck() noexcept;
    void add_speakers(const SpeakerFeeds& feeds, Glide gain) noexcept;

    Simd simd_;
    const PathPlan* plan_;
    std::size_t tail_;

    InputHop input_;
    ChannelActivity activity_;
    ChannelSet active_;

    // A stage that is off does not exist.
    std::optional<PaddingDetector> padding_;
    std::optional<NativePath> native_;
    std::optional<VoiceStem> voice_;  // of the front pair, for the upmix
    std::optional<UpmixPath> upmix_;
    VoiceLead lead_;  // one for all channels, which the native path and the upmix may share
    PassivePath passive_;
    std::optional<Dynamics> dynamics_;
    Ramp gain_;

    Glide upmix_share_;
    bool shed_ = false;
    Block native_speakers_;
    Block upmixed_speakers_;
};

}  // namespace upmix
