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
    /// Takes the start of the next hop: see `VoiceDetector::preview`.
    void preview(std::span<const float> left, std::span<const float> right) noexcept {
        if (!stale_) {
            detector_.preview(left, right);
        }
    }
    /// In place of `detect`, lets a hop pass while no one needs the voice.
    void skip() noexcept { stale_ = true; }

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
    Ramp gain_;
    float change_ = 0;  // this hop's gain, less 1
    bool stale_ = false;
};

}  // namespace upmix
