#pragma once

#include <cstddef>
#include <span>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/transform/spectrum.hpp"
#include "dsp/transform/split_fft.hpp"

namespace upmix {

/// Its squares add up to 1 when frames overlap by half.
[[nodiscard]] Samples sine_window(std::size_t size);
/// Its squares add up to a constant when frames overlap by three quarters or more.
[[nodiscard]] Samples hann_window(std::size_t size);

/// The windowed DFT of one frame of two real signals, and its inverse. The two ride in one complex
/// transform as its real and imaginary parts. Every STFT of the project is made of these frames.
class FrameTransform {
public:
    /// The window serves both directions, and its size is a multiple of twice `widest_vector`.
    /// Synthesised frames that lie `hop` apart add up to the signals that they came from.
    FrameTransform(Samples window, std::size_t hop, Simd simd);

    [[nodiscard]] std::size_t size() const noexcept { return window_.size(); }

    /// Windows a part of the frame to analyse, which starts `at` frames into it.
    void load(std::span<const float> left, std::span<const float> right, std::size_t at) noexcept;
    /// Transforms the frame once all of it has been loaded.
    void analyse(SpectrumPair& out) noexcept;

    /// Makes the frame that has these spectra.
    void synthesise(const SpectrumPair& in) noexcept;
    /// Adds one side of that frame, windowed, to `sum`. `side` is 0 for left and 1 for right.
    void add_to(std::size_t side, std::span<float> sum) const noexcept;
    /// For frames that overlap by half: `out` becomes `tail` plus the windowed first half, and
    /// `tail` the second. Each holds the left signal in `re` and the right in `im`.
    void overlap_half(Split<float> tail, Split<float> out) const noexcept;

private:
    Simd simd_;
    Samples window_;
    float synthesis_gain_;
    Spectrum frame_;  // the left signal in `re` and the right in `im`, or their transform
    SplitFft fft_;
};

}  // namespace upmix
