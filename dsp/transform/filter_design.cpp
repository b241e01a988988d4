#include "dsp/transform/filter_design.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/core/units.hpp"
#include "dsp/transform/fft.hpp"

namespace upmix {

FrequencyResponse frequency_response(std::span<const float> taps, std::size_t size) {
    Fft fft(size, Fft::Direction::forward);
    std::ranges::copy(taps, fft.input().begin());
    fft.run();
    const auto bins = fft.output().first(size / 2 + 1);
    return {bins.begin(), bins.end()};
}

std::vector<float> impulse_response(const FrequencyResponse& bins) {
    const std::size_t size = 2 * (bins.size() - 1);
    Fft fft(size, Fft::Direction::inverse);
    for (std::size_t k = 0; k < bins.size(); ++k) {
        fft.input()[(size - k) % size] = std::conj(bins[k]);
        fft.input()[k] = bins[k];
    }
    fft.run();
    std::vector<float> taps(size);
    std::ranges::transform(fft.output(), taps.begin(), [&](std::complex<float> tap) {
        return tap.real() / static_cast<float>(size);
    });
    return taps;
}

FrequencyResponse minimum_phase(std::span<const float> gains) {
    FrequencyResponse logarithm(gains.size());
    std::ranges::transform(gains, logarithm.begin(), [](float gain) { return std::log(gain); });
    // Folding the cepstrum onto positive times keeps the gains and makes the phase minimal.
    std::vector<float> cepstrum = impulse_response(logarithm);
    const std::size_t size = cepstrum.size();
    cepstrum.resize(size / 2 + 1);
    for (std::size_t n = 1; n < size / 2; ++n) {
        cepstrum[n] *= 2;
    }
    FrequencyResponse bins = frequency_response(cepstrum, size);
    for (std::complex<float>& bin : bins) {
        bin = std::exp(bin);
    }
    return bins;
}

void truncate_with_fade(std::vector<float>& taps, std::size_t length, std::size_t fade) {
    taps.resize(length);
    for (std::size_t n = 0; n < fade; ++n) {
        const float position = (static_cast<float>(n) + 0.5F) / static_cast<float>(fade);
        taps[length - 1 - n] *= (1 - std::cos(pi * position)) / 2;
    }
}

}  // namespace upmix
