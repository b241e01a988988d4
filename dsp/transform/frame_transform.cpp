#include "dsp/transform/frame_transform.hpp"

#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "dsp/core/vectors.hpp"

namespace upmix {
namespace {

/// Visits the bins between 0 Hz and Nyquist, `width` at a time, with the start of their mirror
/// images. Only the first step is unaligned, and the second overlaps it.
template <typename Visit>
void for_mirrored_bins(std::size_t size, std::size_t width, const Visit& visit) noexcept {
    visit(1, size - width);
    for (std::size_t bin = width; bin < size / 2; bin += width) {
        visit(bin, size + 1 - width - bin);
    }
}

float overlap_add_gain(const Samples& window, std::size_t hop) noexcept {
    const double energy = std::accumulate(window.begin(), window.end(), 0.0,
                                          [](double sum, double tap) { return sum + tap * tap; });
    return static_cast<float>(static_cast<double>(hop) /
                              (energy * static_cast<double>(window.size())));
}

}  // namespace

Samples sine_window(std::size_t size) {
    Samples window(size);
    for (std::size_t n = 0; n < size; ++n) {
        const double position = (static_cast<double>(n) + 0.5) / static_cast<double>(size);
        window[n] = static_cast<float>(std::sin(std::numbers::pi * position));
    }
    return window;
}

Samples hann_window(std::size_t size) {
    Samples window(size);
    for (std::size_t n = 0; n < size; ++n) {
        const double position = static_cast<double>(n) / static_cast<double>(size);
        window[n] = static_cast<float>(0.5 - 0.5 * std::cos(2 * std::numbers::pi * position));
    }
    return window;
}

FrameTransform::FrameTransform(Samples window, std::size_t hop, Simd simd)
    : simd_(simd),
      window_(std::move(window)),
      synthesis_gain_(overlap_add_gain(window_, hop)),
      frame_(size()),
      fft_(size(), simd) {}

void FrameTransform::load(std::span<const float> left, std::span<const float> right,
                          std::size_t at) noexcept {
    vectorised(simd_, [&] {
        const std::size_t count = left.size();
        const Split<const float> from{left.data(), right.data()};
        const Split<float> to{&frame_.re[at], &frame_.im[at]};
        const float* window = &window_[at];
#pragma omp simd
        for (std::size_t n = 0; n < count; ++n) {
            const float gain = 0.5F * window[n];  // the half belongs to parting the two spectra
            to.re[n] = gain * from.re[n];
            to.im[n] = gain * from.im[n];
        }
    });
}

// The left signal is the conjugate-even part of the result, and the right the odd part.
void FrameTransform::analyse(SpectrumPair& out) noexcept {
    fft_.forward(frame_.split(), frame_.split());
    with_vectors(simd_, [&](auto v) {
        const Split<float> z = frame_.split();
        const auto to = arrays_of(out);
        for_mirrored_bins(size(), v.width, [&](std::size_t bin, std::size_t mirror) {
            const auto low_re = v.load(z.re + bin);
            const auto low_im = v.load(z.im + bin);
            const auto high_re = v.reversed(v.load(z.re + mirror));
            const auto high_im = v.reversed(v.load(z.im + mirror));
            v.store(low_re + high_re, to.left_re + bin);
            v.store(low_im - high_im, to.left_im + bin);
            v.store(low_im + high_im, to.right_re + bin);
            v.store(high_re - low_re, to.right_im + bin);
        });
        for (const std::size_t end : {std::size_t{0}, size() / 2}) {
            to.left_re[end] = 2 * z.re[end];
            to.right_re[end] = 2 * z.im[end];
            to.left_im[end] = to.right_im[end] = 0;
        }
    });
}

void FrameTransform::synthesise(const SpectrumPair& in) noexcept {
    with_vectors(simd_, [&](auto v) {
        const auto from = arrays_of(in);
        const Split<float> z = frame_.split();
        for_mirrored_bins(size(), v.width, [&](std::size_t bin, std::size_t mirror) {
            const auto left_re = v.load(from.left_re + bin);
            const auto left_im = v.load(from.left_im + bin);
            const auto right_re = v.load(from.right_re + bin);
            const auto right_im = v.load(from.right_im + bin);
            v.store(left_re - right_im, z.re + bin);
            v.store(left_im + right_re, z.im + bin);
            v.store(v.reversed(left_re + right_im), z.re + mirror);
            v.store(v.reversed(right_re - left_im), z.im + mirror);
        });
        // A real signal has no imaginary part at either end; any would cross to the other signal.
        for (const std::size_t end : {std::size_t{0}, size() / 2}) {
            z.re[end] = from.left_re[end];
            z.im[end] = from.right_re[end];
        }
    });
    fft_.inverse(frame_.split(), frame_.split());
}

void FrameTransform::add_to(std::size_t side, std::span<float> sum) const noexcept {
    vectorised(simd_, [&] {
        const std::size_t count = sum.size();
        const float gain = synthesis_gain_;
        const float* frame = (side == 0 ? frame_.re : frame_.im).data();
        const float* window = window_.data();
        float* to = sum.data();
#pragma omp simd
        for (std::size_t n = 0; n < count; ++n) {
            to[n] += gain * window[n] * frame[n];
        }
    });
}

void FrameTransform::overlap_half(Split<float> tail, Split<float> out) const noexcept {
    with_vectors(simd_, [this, tail, out](auto v) {
        const std::size_t half = size() / 2;
        const float gain = synthesis_gain_;
        const Split<const float> first = frame_.split();
        const Split<const float> second{first.re + half, first.im + half};
        const float* rise = window_.data();
        const float* fall = rise + half;
        const Split<float> kept = tail;
        const Split<float> to = out;
#pragma GCC unroll 2
        for (std::size_t n = 0; n < half; n += v.width) {
            const auto rising = gain * v.load(rise + n);
            const auto falling = gain * v.load(fall + n);
            v.store(rising * v.load(first.re + n) + v.load(kept.re + n), to.re + n);
            v.store(rising * v.load(first.im + n) + v.load(kept.im + n), to.im + n);
            v.store(falling * v.load(second.re + n), kept.re + n);
            v.store(falling * v.load(second.im + n), kept.im + n);
        }
    });
}

}  // namespace upmix
