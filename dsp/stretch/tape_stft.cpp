#include "dsp/stretch/tape_stft.hpp"

#include <algorithm>
#include <cmath>

namespace upmix {

TapeStft::TapeStft(std::size_t channels, FrameIndex size, FrameIndex hop)
    : pairs_((channels + 1) / 2),
      hop_(hop),
      frame_(hann_window(size), hop, best_simd()),
      silence_(size) {}

FrameIndex TapeStft::size_for(int sample_rate, double milliseconds, FrameIndex step) {
    // A power of two, or one and a half times that: whichever is nearer.
    const double steps =
        std::max(sample_rate * milliseconds / 1000 / static_cast<double>(step), 2.0);
    const double half_octave = std::exp2(std::floor(std::log2(steps))) / 2;
    return step * std::lround(std::round(steps / half_octave) * half_octave);
}

void TapeStft::analyse(Tape& tape, FrameIndex centre, Spectra& out) {
    const auto samples = [&](std::size_t channel) {
        return channel < tape.channels() ? tape.at(channel, centre - size() / 2, size())
                                         : std::span(silence_);
    };
    for (std::size_t pair = 0; pair < pairs_; ++pair) {
        frame_.load(samples(2 * pair), samples(2 * pair + 1), 0);
        frame_.analyse(out[pair]);
    }
}

void TapeStft::overlap_add(const Spectra& in, Tape& tape, FrameIndex centre) {
    for (std::size_t channel = 0; channel < tape.channels(); ++channel) {
        if (channel % 2 == 0) {
            frame_.synthesise(in[channel / 2]);
        }
        const std::span<float> samples = tape.at(channel, centre - size() / 2, size());
        frame_.add_to(channel % 2, samples);
    }
}

void TapeStft::measure_power(const Spectra& in, std::span<float> power) noexcept {
    clear(power);
    for (const SpectrumPair& pair : in) {
        pair.add_power_to(power);
    }
}

}  // namespace upmix
