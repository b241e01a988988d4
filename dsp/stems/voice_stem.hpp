#pragma once

#include <span>

#include "dsp/core/ramp.hpp"
#include "dsp/parameters.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/spectrum.hpp"
#include "dsp/voice/voice_detector.hpp"

namespace upmix {

/// The voice in one or two channels, as a share of each bin, and `voice.gain_db` applied to it.
class VoiceStem {
public:
    VoiceStem(const Timing& timing, const VoiceParameters& parameters, Simd simd);

    /// While it is, `scale` changes nothing.
    [[nodiscard]] bool neutral() const noexcept { return gain_.rests_at(1); }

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
    /// Gives the voice its gain in that frame, or in any part of it.
    void scale(SpectrumPair& frame) const noexcept;
    /// Does so in a single channel, or in one that was made from the mid signal.
    void scale(Spectrum& frame) const noexcept;

    void set_parameters(const VoiceParameters& parameters) noexcept;
    void reset() noexcept;

private:
    void begin_hop() noexcept;

    Simd simd_;
    VoiceDetector detector_;
    std::size_t model_hop_;
    std::size_t started_ = 0;  // frames of the next hop
    Ramp gain_;
    float change_ = 0;  // this hop's gain, less 1
    bool stale_ = false;
    bool sought_ = false;
};

}  // namespace upmix
