#pragma once

#include <span>
#include <utility>

#include "dsp/core/dump.hpp"
#include "dsp/core/ramp.hpp"
#include "dsp/dynamics/voice_lead.hpp"
#include "dsp/parameters.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/spectrum.hpp"
#include "dsp/tuning.hpp"
#include "dsp/voice/voice_detector.hpp"
#include "dsp/voice/voice_presence.hpp"

namespace upmix {

/// The voice in one or two channels, as a share of each bin. It gives the voice `voice.gain_db`,
/// and the rest the gain of `VoiceLead`.
class VoiceStem {
public:
    VoiceStem(const Timing& timing, const VoiceParameters& parameters, Simd simd,
              const Tuning& tuning);

    /// While it is, `scale` changes nothing and `VoiceLead` needs nothing.
    [[nodiscard]] bool neutral() const noexcept {
        return gain_.rests_at(1) && !leads_ && background_gain_ == 1;
    }

    /// Takes a hop, and the frame that ends with it.
    void detect(std::span<const float> left, std::span<const float> right,
                const SpectrumPair& frame) noexcept;
    void detect(std::span<const float> mono, const Spectrum& frame) noexcept;
    /// A long hop holds several of the model's frames, too many for one short callback. This tells
    /// whether another is complete, with `frames` of the next hop there.
    [[nodiscard]] bool can_start(std::size_t frames) const noexcept {
        return !stale_ && frames >= started_ + model_hop_;
    }
    /// Judges the start of the next hop ahead of `detect`. It changes no result.
    void start(std::span<const float> left, std::span<const float> right) noexcept {
        detector_.preview(left, right);
        started_ = left.size();
    }
    /// In place of `detect`, lets a hop pass while no one needs the voice.
    void skip() noexcept { stale_ = true; }
    /// Whether it is wanted for a display, even if nothing is steered or scaled by it.
    void seek(bool sought) noexcept { sought_ = sought; }
    [[nodiscard]] bool is_sought() const noexcept { return sought_; }

    /// Of the mid signal's amplitude, in each bin of that frame.
    [[nodiscard]] std::span<const float> shares() const noexcept { return detector_.mid_share(); }
    [[nodiscard]] float presence() const noexcept { return presence_.likely(); }
    /// Of that frame, once. It is empty while `voice.lead_db` is off.
    [[nodiscard]] VoiceBalance take_balance() noexcept { return std::exchange(balance_, {}); }

    /// The gain of all but the voice, from the next `scale` on.
    void duck(float background_gain) noexcept { background_gain_ = background_gain; }
    /// Gives the voice and the rest their gains in that frame, or in any part of it.
    void scale(SpectrumPair& frame) const noexcept;
    /// Does so in a single channel, or in one that was made from the mid signal.
    void scale(Spectrum& frame) const noexcept;

    void set_parameters(const VoiceParameters& parameters) noexcept;
    void reset() noexcept;
    void dump(Dump& dump) const;

private:
    void begin_hop() noexcept;
    void weigh(const Spectrum& left, const Spectrum& right, float weight) noexcept;

    Simd simd_;
    VoiceDetector detector_;
    VoicePresence presence_;
    Samples loudness_weights_;  // of each bin's power
    std::size_t model_hop_;
    std::size_t started_ = 0;  // frames of the next hop
    Ramp gain_;
    float voice_gain_ = 1;  // of this hop
    float background_gain_ = 1;
    VoiceBalance balance_;
    bool leads_;
    bool stale_ = false;
    bool sought_ = false;
};

}  // namespace upmix
