#include "dsp/stretch/tape_transform.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/core/units.hpp"

namespace upmix {

TapeTransform::TapeTransform(std::size_t channels, FrameIndex size, FrameIndex hop)
    : pairs_((channels + 1) / 2),
      hop_(hop),
      window_(size),
      forward_(size, Fft::Direction::forward),
      inverse_(size, Fft::Direction::inverse) {
    for (FrameIndex n = 0; n < size; ++n) {
        window_[n] =
            0.5F - 0.5F * std::cos(2 * pi * static_cast<float>(n) / static_cast<float>(size));
    }
}

FrameIndex TapeTransform::size_for(int sample_rate, double milliseconds, FrameIndex step) {
    // A power of two, or one and a half times that: whichever is nearer.
    const double steps =
        std::max(sample_rate * milliseconds / 1000 / static_cast<double>(step), 2.0);
    const double half_octave = std::exp2(std::floor(std::log2(steps))) / 2;
    return step * std::lround(std::round(steps / half_octave) * half_octave);
}

void TapeTransform::analyse(Tape& tape, FrameIndex centre, Spectra& out) {
    for (std::size_t pair = 0; pair < pairs_; ++pair) {
        float* packed = interleaved(forward_.input());
        std::ranges::fill(forward_.input(), 0.0F);
        for (std::size_t part = 0; part < 2 && 2 * pair + part < tape.channels(); ++part) {
            const std::span<const float> in = tape.at(2 * pair + part, centre - size() / 2, size());
            for (std::size_t n = 0; n < in.size(); ++n) {
                packed[2 * n + part] = window_[n] * in[n];
            }
        }
        forward_.run();
        std::ranges::copy(forward_.output(), &out[pair * window_.size()]);
    }
}

void TapeTransform::overlap_add(const Spectra& in, Tape& tape, FrameIndex centre) {
    constexpr float mean_square_of_hann = 3.0F / 8;
    const auto length = static_cast<float>(size());
    const float gain = static_cast<float>(hop_) / (mean_square_of_hann * length * length);
    for (std::size_t pair = 0; pair < pairs_; ++pair) {
        std::copy_n(&in[pair * window_.size()], window_.size(), inverse_.input().begin());
        inverse_.run();
        const float* packed = interleaved(inverse_.output());
        for (std::size_t part = 0; part < 2 && 2 * pair + part < tape.channels(); ++part) {
            const std::span<float> out = tape.at(2 * pair + part, centre - size() / 2, size());
            for (std::size_t n = 0; n < out.size(); ++n) {
                out[n] += gain * window_[n] * packed[2 * n + part];
            }
        }
    }
}

void TapeTransform::measure_power(const Spectra& in, std::span<float> power) const noexcept {
    clear(power);
    for_each_bin([&](std::size_t bin, std::size_t index, std::size_t mirror) {
        power[bin] += (std::norm(in[index]) + std::norm(in[mirror])) / 2;
    });
}

}  // namespace upmix
