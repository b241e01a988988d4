#include "dsp/transform/stft.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace upmix {
namespace {

Samples sine_window(std::size_t size, double gain) {
    Samples window(size);
    for (std::size_t n = 0; n < size; ++n) {
        const double position = (static_cast<double>(n) + 0.5) / static_cast<double>(size);
        window[n] = static_cast<float>(gain * std::sin(std::numbers::pi * position));
    }
    return window;
}

}  // namespace

// The window's half belongs to the step that parts the two spectra.
StftAnalyser::StftAnalyser(std::size_t hop, Simd simd)
    : simd_(simd),
      window_(sine_window(2 * hop, 0.5)),
      frame_(2, 2 * hop),
      fft_(2 * hop, Fft::Direction::forward) {}

void StftAnalyser::process(std::span<const float> left, std::span<const float> right,
                           SpectrumPair& out) noexcept {
    slide(frame_[0], left);
    slide(frame_[1], right);
    transform(frame_[0], frame_[1], out);
}

void StftAnalyser::transform(std::span<const float> left, std::span<const float> right,
                             SpectrumPair& out) noexcept {
    vectorised(simd_, [&] {
        const std::size_t size = window_.size();
        const float* window = window_.data();
        float* packed = interleaved(fft_.input());
#pragma omp simd
        for (std::size_t n = 0; n < size; ++n) {
            packed[2 * n] = window[n] * left[n];
            packed[2 * n + 1] = window[n] * right[n];
        }
        fft_.run();

        // The left signal is the conjugate-even part of the result, and the right the odd part.
        const float* z = interleaved(fft_.output());
        const std::size_t nyquist = size / 2;
        float* left_re = out.left.re.data();
        float* left_im = out.left.im.data();
        float* right_re = out.right.re.data();
        float* right_im = out.right.im.data();
        // Gather the mirrored half first: a loop that both strides and runs backwards stays scalar.
#pragma omp simd
        for (std::size_t k = 0; k < nyquist; ++k) {
            packed[k] = z[size + 2 * k];
            packed[size + k] = z[size + 2 * k + 1];
        }
#pragma omp simd
        for (std::size_t k = 1; k <= nyquist; ++k) {
            const float mirror_re = packed[nyquist - k];
            const float mirror_im = packed[size + nyquist - k];
            left_re[k] = z[2 * k] + mirror_re;
            left_im[k] = z[2 * k + 1] - mirror_im;
            right_re[k] = z[2 * k + 1] + mirror_im;
            right_im[k] = mirror_re - z[2 * k];
        }
        left_re[0] = 2 * z[0];
        right_re[0] = 2 * z[1];
        left_im[0] = right_im[0] = 0;
    });
}

StftSynthesiser::StftSynthesiser(std::size_t hop, Simd simd, std::size_t pairs)
    : simd_(simd),
      window_(sine_window(2 * hop, 0.5 / static_cast<double>(hop))),
      overlap_(2 * pairs, hop),
      fft_(2 * hop, Fft::Direction::inverse) {}

void StftSynthesiser::process(const SpectrumPair& in, std::span<float> left, std::span<float> right,
                              std::size_t pair) noexcept {
    const float* frame = invert(in);
    vectorised(simd_, [&] {
        const std::size_t hop = overlap_.frames();
        const float* rise = frame;
        const float* fall = frame + 2 * hop;
        const float* window = window_.data();
        float* left_overlap = overlap_[2 * pair].data();
        float* right_overlap = overlap_[2 * pair + 1].data();
#pragma omp simd
        for (std::size_t n = 0; n < hop; ++n) {
            left[n] = left_overlap[n] + window[n] * rise[2 * n];
            right[n] = right_overlap[n] + window[n] * rise[2 * n + 1];
            left_overlap[n] = window[hop + n] * fall[2 * n];
            right_overlap[n] = window[hop + n] * fall[2 * n + 1];
        }
    });
}

void StftSynthesiser::add_frame(const SpectrumPair& in, std::span<float> left,
                                std::span<float> right) noexcept {
    const float* frame = invert(in);
    vectorised(simd_, [&] {
        const std::size_t size = window_.size();
#pragma omp simd
        for (std::size_t n = 0; n < size; ++n) {
            left[n] += window_[n] * frame[2 * n];
            right[n] += window_[n] * frame[2 * n + 1];
        }
    });
}

const float* StftSynthesiser::invert(const SpectrumPair& in) noexcept {
    const std::size_t size = fft_.size();
    const std::size_t nyquist = size / 2;
    const float* left_re = in.left.re.data();
    const float* left_im = in.left.im.data();
    const float* right_re = in.right.re.data();
    const float* right_im = in.right.im.data();
    float* z = interleaved(fft_.input());
    vectorised(simd_, [=] {
#pragma omp simd
        for (std::size_t k = 0; k < nyquist; ++k) {
            z[2 * k] = left_re[k] - right_im[k];
            z[2 * k + 1] = left_im[k] + right_re[k];
            z[size + 2 * k] = left_re[nyquist - k] + right_im[nyquist - k];
            z[size + 2 * k + 1] = right_re[nyquist - k] - left_im[nyquist - k];
        }
    });
    // A real signal has no imaginary part at either end; any would cross to the other signal.
    fft_.input()[0] = {left_re[0], right_re[0]};
    fft_.input()[nyquist] = {left_re[nyquist], right_re[nyquist]};
    fft_.run();
    return interleaved(fft_.output());
}

}  // namespace upmix
