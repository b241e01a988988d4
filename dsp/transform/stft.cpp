#include "dsp/transform/stft.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "dsp/core/vectors.hpp"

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

/// Visits the bins between 0 Hz and Nyquist, `width` at a time, with the start of their mirror
/// images. Only the first step is unaligned, and the second overlaps it.
template <typename Visit>
void for_mirrored_bins(std::size_t size, std::size_t width, const Visit& visit) noexcept {
    visit(1, size - width);
    for (std::size_t bin = width; bin < size / 2; bin += width) {
        visit(bin, size + 1 - width - bin);
    }
}

}  // namespace

// The window's half belongs to the step that parts the two spectra.
StftAnalyser::StftAnalyser(std::size_t hop, Simd simd)
    : simd_(simd),
      window_(sine_window(2 * hop, 0.5)),
      last_hop_(2, hop),
      fft_(2 * hop, Fft::Direction::forward) {}

void StftAnalyser::process(std::span<const float> left, std::span<const float> right,
                           SpectrumPair& out) noexcept {
    pack(last_hop_[0], last_hop_[1], 0);
    pack(left, right, left.size());
    std::ranges::copy(left, last_hop_[0].begin());
    std::ranges::copy(right, last_hop_[1].begin());
    fft_.run();
    unpack(out);
}

void StftAnalyser::transform(std::span<const float> left, std::span<const float> right,
                             SpectrumPair& out) noexcept {
    pack(left.first(window_.size()), right.first(window_.size()), 0);
    fft_.run();
    unpack(out);
}

void StftAnalyser::pack(std::span<const float> left, std::span<const float> right,
                        std::size_t at) noexcept {
    with_vectors(simd_, [&](auto v) {
        const std::size_t count = left.size();
        const float* real = left.data();
        const float* imaginary = right.data();
        const float* window = window_.data() + at;
        float* packed = interleaved(fft_.input()) + 2 * at;
        for (std::size_t n = 0; n < count; n += v.width) {
            const auto gain = v.load(window + n);
            v.store_pairs(gain * v.load(real + n), gain * v.load(imaginary + n), packed + 2 * n);
        }
    });
}

// The left signal is the conjugate-even part of the result, and the right the odd part.
void StftAnalyser::unpack(SpectrumPair& out) const noexcept {
    with_vectors(simd_, [&](auto v) {
        const std::size_t size = fft_.size();
        const float* z = interleaved(fft_.output());
        const auto to = arrays_of(out);
        for_mirrored_bins(size, v.width, [&](std::size_t bin, std::size_t mirror) {
            const auto low = v.load_pairs(z + 2 * bin);
            const auto high = v.load_pairs_reversed(z + 2 * mirror);
            v.store(low.re + high.re, to.left_re + bin);
            v.store(low.im - high.im, to.left_im + bin);
            v.store(low.im + high.im, to.right_re + bin);
            v.store(high.re - low.re, to.right_im + bin);
        });
        for (const std::size_t end : {std::size_t{0}, size / 2}) {
            to.left_re[end] = 2 * z[2 * end];
            to.right_re[end] = 2 * z[2 * end + 1];
            to.left_im[end] = to.right_im[end] = 0;
        }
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
    with_vectors(simd_, [&](auto v) {
        const std::size_t hop = overlap_.frames();
        const float* rise = frame;
        const float* fall = frame + 2 * hop;
        const float* window = window_.data();
        float* left_out = left.data();
        float* right_out = right.data();
        float* left_overlap = overlap_[2 * pair].data();
        float* right_overlap = overlap_[2 * pair + 1].data();
        for (std::size_t n = 0; n < hop; n += v.width) {
            const auto early = v.load_pairs(rise + 2 * n);
            const auto late = v.load_pairs(fall + 2 * n);
            const auto fade_in = v.load(window + n);
            const auto fade_out = v.load(window + hop + n);
            v.store(v.load(left_overlap + n) + fade_in * early.re, left_out + n);
            v.store(v.load(right_overlap + n) + fade_in * early.im, right_out + n);
            v.store(fade_out * late.re, left_overlap + n);
            v.store(fade_out * late.im, right_overlap + n);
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
    with_vectors(simd_, [&](auto v) {
        const std::size_t size = fft_.size();
        const auto from = arrays_of(in);
        float* z = interleaved(fft_.input());
        for_mirrored_bins(size, v.width, [&](std::size_t bin, std::size_t mirror) {
            const auto left_re = v.load(from.left_re + bin);
            const auto left_im = v.load(from.left_im + bin);
            const auto right_re = v.load(from.right_re + bin);
            const auto right_im = v.load(from.right_im + bin);
            v.store_pairs(left_re - right_im, left_im + right_re, z + 2 * bin);
            v.store_pairs_reversed(left_re + right_im, right_re - left_im, z + 2 * mirror);
        });
        // A real signal has no imaginary part at either end; any would cross to the other signal.
        for (const std::size_t end : {std::size_t{0}, size / 2}) {
            z[2 * end] = from.left_re[end];
            z[2 * end + 1] = from.right_re[end];
        }
    });
    fft_.run();
    return interleaved(fft_.output());
}

}  // namespace upmix
