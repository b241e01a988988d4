#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "dsp/stretch/tape.hpp"
#include "dsp/stretch/tape_stft.hpp"

namespace upmix {

/// Moves frames of a steady signal to new places, and rotates their phases so that each partial
/// carries on from the frame before.
///
/// All the bins around a peak rotate by one angle, in all channels. That keeps each partial's shape
/// within the frame (phase locking) and its place in the stereo image.
class PhaseVocoder {
public:
    /// `stretch` is the output's length over the input's.
    PhaseVocoder(int sample_rate, std::size_t channels, double stretch);

    [[nodiscard]] FrameIndex size() const noexcept { return transform_.size(); }
    [[nodiscard]] FrameIndex hop() const noexcept { return transform_.hop(); }

    /// Adds the frame of `in` around `from` to `out` around `to`, which is a hop on from the last
    /// call's. Partials that begin at `attack` keep their own phases, so that they join the attack
    /// when it is put back. It reads no further back than `size()` before `from`.
    void process(Tape& in, FrameIndex from, std::optional<FrameIndex> attack, Tape& out,
                 FrameIndex to);

private:
    void correlate_with_last_output() noexcept;
    [[nodiscard]] std::size_t end_of_peak(std::size_t first) const noexcept;

    TapeStft transform_;
    TapeStft::Spectra now_;
    TapeStft::Spectra earlier_;
    TapeStft::Spectra last_output_;
    std::vector<float> power_;
    std::vector<float> power_before_attack_;
    Spectrum rotations_;
};

}  // namespace upmix
