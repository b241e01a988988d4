#pragma once

#include <cstddef>
#include <span>
#include <type_traits>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/transform/split_fft.hpp"

namespace upmix {

// A complex exponential-modulated QMF bank (EP 2 265 040, equations 1 to 3). Each slot of `bands`
// frames becomes one complex sample in each of `bands` bands. Analysis followed by synthesis
// returns the input `qmf_delay` frames late, with an error below -60 dB.
//
// A real signal's odd bands are the conjugates of the even bands at negative frequencies. The bank
// keeps those instead, as one FFT of only `bands` points yields them in the order 0, 2, 4 ... 5, 3,
// 1, with nothing to unpack. A place in that order is a "lane"; see `qmf_lane_centre`.

/// The length of the prototype filter.
inline constexpr std::size_t qmf_prototype_slots = 8;

[[nodiscard]] constexpr std::size_t qmf_delay(std::size_t bands) noexcept {
    return (qmf_prototype_slots - 1) * bands;
}

/// A lane's centre frequency in band widths: n + 1/2 for an even band n, -(n + 1/2) for an odd one.
[[nodiscard]] float qmf_lane_centre(std::size_t lane, std::size_t bands) noexcept;

/// The low-pass filter that every band is a shifted copy of, at unit energy.
[[nodiscard]] Samples qmf_prototype(std::size_t bands);

/// Calls `kernel(bands)`, with a constant for the 64 bands of 44.1 and 48 kHz. The rows of a bank
/// then lie at fixed offsets, where their addresses would not fit in the registers.
template <typename Kernel>
void with_band_count(std::size_t bands, const Kernel& kernel) noexcept {
    if (constexpr std::integral_constant<std::size_t, 64> usual; bands == usual) {
        kernel(usual);
    } else {
        kernel(bands);
    }
}

/// One channel's subband samples: `re[slot][lane]` and `im[slot][lane]`.
struct Subbands {
    Subbands(std::size_t slots, std::size_t bands) : re(slots, bands), im(slots, bands) {}

    [[nodiscard]] std::size_t slots() const noexcept { return re.channels(); }
    [[nodiscard]] std::size_t bands() const noexcept { return re.frames(); }
    [[nodiscard]] Split<float> operator[](std::size_t slot) noexcept {
        return {re[slot].data(), im[slot].data()};
    }
    [[nodiscard]] Split<const float> operator[](std::size_t slot) const noexcept {
        return {re[slot].data(), im[slot].data()};
    }
    void clear() noexcept {
        re.clear();
        im.clear();
    }

    Block re;
    Block im;
};

class QmfAnalyser {
public:
    /// `hop` is a multiple of `bands`. The input is first delayed by `pre_delay` frames.
    QmfAnalyser(std::size_t bands, std::size_t hop, Simd simd, std::size_t pre_delay = 0);

    void process(std::span<const float> hop, Subbands& out) noexcept;
    void reset() noexcept { clear(history_); }

private:
    Simd simd_;
    Samples window_;
    Subbands half_bin_;  // one row: the rotation that centres the bands between the FFT's bins
    Samples history_;
    SplitFft fft_;
};

class QmfSynthesiser {
public:
    QmfSynthesiser(std::size_t bands, Simd simd);

    void process(const Subbands& in, std::span<float> hop) noexcept;
    void reset() noexcept;

private:
    Simd simd_;
    Samples window_;  // twice over, so that it can start at any slot of the ring
    Subbands half_bin_;
    // A ring of the slots that overlap the next output, transformed back. Outputs take a slot's
    // real and imaginary parts by turns, so one row holds what even outputs take and one what odd
    // ones do.
    Block recent_;
    std::size_t newest_ = 0;  // in `recent_`
    Subbands folded_;         // one row: the newest slot, transformed back
    SplitFft fft_;
};

}  // namespace upmix
