#pragma once

#include <complex>
#include <cstddef>
#include <span>
#include <vector>

#include "dsp/stretch/tape.hpp"
#include "dsp/transform/fft.hpp"

namespace upmix {

/// Hann-windowed transforms of all channels at any place on a tape.
///
/// Each pair of channels rides in one complex transform, and is never parted: a change that is the
/// same for all channels is made at a bin, and conjugated at its mirror image.
class TapeTransform {
public:
    /// A whole complex spectrum for each pair of channels, one after another.
    using Spectra = std::vector<std::complex<float>>;

    /// `size` is a multiple of `hop`, four times or more.
    TapeTransform(std::size_t channels, FrameIndex size, FrameIndex hop);

    /// A size that lasts about `milliseconds`: a multiple of `step` that transforms fast.
    [[nodiscard]] static FrameIndex size_for(int sample_rate, double milliseconds, FrameIndex step);

    [[nodiscard]] FrameIndex size() const noexcept { return std::ssize(window_); }
    [[nodiscard]] FrameIndex hop() const noexcept { return hop_; }
    [[nodiscard]] std::size_t bins() const noexcept { return window_.size() / 2 + 1; }
    [[nodiscard]] Spectra make_spectra() const { return Spectra(pairs_ * window_.size()); }

    void analyse(Tape& tape, FrameIndex centre, Spectra& out);
    /// Frames a hop apart add up to the signal that they came from.
    void overlap_add(const Spectra& in, Tape& tape, FrameIndex centre);

    /// Calls `visit(bin, index, mirror)` with each bin's two places in `Spectra`, for each pair.
    /// At 0 Hz and at Nyquist the two are one.
    template <typename Visit>
    void for_each_bin(const Visit& visit) const {
        const std::size_t size = window_.size();
        for (std::size_t first = 0; first < pairs_ * size; first += size) {
            visit(std::size_t{0}, first, first);
            for (std::size_t bin = 1; bin <= size / 2; ++bin) {
                visit(bin, first + bin, first + size - bin);
            }
        }
    }

    /// Of each bin, summed over the channels.
    void measure_power(const Spectra& in, std::span<float> power) const noexcept;

private:
    std::size_t pairs_;
    FrameIndex hop_;
    std::vector<float> window_;
    Fft forward_;
    Fft inverse_;
};

}  // namespace upmix
