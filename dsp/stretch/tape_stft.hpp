#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "dsp/stretch/tape.hpp"
#include "dsp/transform/frame_transform.hpp"

namespace upmix {

/// The short-time Fourier transform of all channels at any place on a tape, under Hann windows.
class TapeStft {
public:
    /// One entry for each pair of channels. An odd channel is paired with silence.
    using Spectra = std::vector<SpectrumPair>;

    /// `size` is a multiple of 16 and of `hop`, four times or more.
    TapeStft(std::size_t channels, FrameIndex size, FrameIndex hop);

    /// A size that lasts about `milliseconds`: a multiple of `step` that transforms fast.
    [[nodiscard]] static FrameIndex size_for(int sample_rate, double milliseconds, FrameIndex step);

    [[nodiscard]] FrameIndex size() const noexcept { return std::ssize(silence_); }
    [[nodiscard]] FrameIndex hop() const noexcept { return hop_; }
    [[nodiscard]] std::size_t bins() const noexcept { return frame_.size() / 2 + 1; }
    [[nodiscard]] Spectra make_spectra() const { return Spectra(pairs_, SpectrumPair(bins())); }

    void analyse(Tape& tape, FrameIndex centre, Spectra& out);
    /// Frames a hop apart add up to the signal that they came from.
    void overlap_add(const Spectra& in, Tape& tape, FrameIndex centre);

    /// Of each bin, summed over the channels.
    static void measure_power(const Spectra& in, std::span<float> power) noexcept;

private:
    std::size_t pairs_;
    FrameIndex hop_;
    FrameTransform frame_;
    Samples silence_;
};

}  // namespace upmix
