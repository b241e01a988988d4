#include "dsp/transform/filter_design.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/core/units.hpp"
#include "dsp/transform/fft.hpp"

namespace upmix {

FrequencyResponse frequency_response(std::span<const float> taps, std::size_t size) {
    return DesignFft(size).frequency_response(taps);
}

std::vector<float> impulse_response(const FrequencyResponse& bins) {
    return DesignFft(2 * (bins.size() - 1)).impulse_response(bins);
}

FrequencyResponse minimum_phase(std::span<const float> gains) {
    return DesignFft(2 * (gains.size() - 1)).minimum_phase(gains);
}

FrequencyResponse DesignFft::frequency_response(std::span<const float> taps) {
    points_.clear();
    std::ranges::copy(taps, points_.re.begin());
    fft_.forward(points_.split(), points_.split());
    FrequencyResponse bins(fft_.size() / 2 + 1);
    interleave(points_.split(), interleaved(std::span(bins)), bins.size());
    return bins;
}

std::vector<float> DesignFft::impulse_response(const FrequencyResponse& bins) {
    const std::size_t size = fft_.size();
    const Split<float> points = points_.split();
    deinterleave(interleaved(std::span(bins)), points, bins.size());
#pragma omp simd
    for (std::size_t k = 1; k < size / 2; ++k) {
        points.re[size - k] = points.re[k];
        points.im[size - k] = -points.im[k];
    }
    fft_.inverse(points, points);
    std::vector<float> taps(size);
    std::ranges::transform(points_.re, taps.begin(),
                           [&](float tap) { return tap / static_cast<float>(size); });
    return taps;
}

FrequencyResponse DesignFft::minimum_phase(std::span<const float> gains) {
    FrequencyResponse logarithm(gains.size());
    std::ranges::transform(gains, logarithm.begin(), [](float gain) { return std::log(gain); });
    // Folding the cepstrum onto positive times keeps the gains and makes the phase minimal.
    std::vector<float> cepstrum = impulse_response(logarithm);
    cepstrum.resize(gains.size());
    for (std::size_t n = 1; n + 1 < cepstrum.size(); ++n) {
        cepstrum[n] *= 2;
    }
    FrequencyResponse bins = frequency_response(cepstrum);
    for (std::size_t k = 0; k < bins.size(); ++k) {
        bins[k] = std::polar(gains[k], bins[k].imag());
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
