#pragma once

#include "dsp/timing.hpp"

namespace upmix {

/// What one frame holds, in any number of channels.
struct VoiceBalance {
    void add(const VoiceBalance& other) noexcept;

    // Powers, weighted as in ITU-R BS.1770.
    float voice = 0;
    float background = 0;

    float activity = 0;  ///< The chance that a voice sounds in this frame.
    float presence = 0;  ///< As `VoicePresence::sure`.
};

/// Decides how far the background must be lowered for the voice to lead it by `voice.lead_db`.
///
/// The lead is measured only while a voice sounds, so a pause neither deepens the lowering nor
/// ends it. It ends with the voice's presence.
class VoiceLead {
public:
    explicit VoiceLead(const Timing& timing) noexcept;

    /// Takes each hop. `lead_db` is wanted after the voice has been raised by `voice_gain_db`.
    void process(const VoiceBalance& frame, float lead_db, float voice_gain_db) noexcept;
    /// Exactly 0 while it does not act.
    [[nodiscard]] float lowering_db() const noexcept { return lowering_db_; }
    [[nodiscard]] float background_gain() const noexcept;
    void reset() noexcept;

private:
    void forget_voice() noexcept;
    void measure(const VoiceBalance& frame) noexcept;

    float forgetting_;
    float prior_weight_;
    float greatest_step_db_;
    // Leaky sums, by the activity.
    float voice_ = 0;
    float background_ = 0;
    float weights_ = 0;
    float heard_db_ = 0;  // the mean of their ratio, which no longer follows the syllables
    float lowering_db_ = 0;
};

}  // namespace upmix
