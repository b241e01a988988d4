#include "tests/support/measures.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>

#include "dsp/transform/fft.hpp"

namespace upmix::test {
namespace {

constexpr double least_energy = 1e-30;

double dot(std::span<const float> a, std::span<const float> b) {
    double sum = 0;
    for (std::size_t n = 0; n < std::min(a.size(), b.size()); ++n) {
        sum += static_cast<double>(a[n]) * b[n];
    }
    return sum;
}

Fft padded_transform(std::span<const float> signal, std::size_t size) {
    Fft fft(size, Fft::Direction::forward);
    std::ranges::copy(signal, fft.input().begin());
    fft.run();
    return fft;
}

}  // namespace

double energy(std::span<const float> signal) {
    return dot(signal, signal);
}

double energy(const Audio& audio) {
    double sum = 0;
    for (const Signal& channel : audio) {
        sum += energy(channel);
    }
    return sum;
}

double ratio_db(double energy, double reference) {
    return 10 * std::log10((energy + least_energy) / (reference + least_energy));
}

float peak(std::span<const float> signal) {
    float largest = 0;
    for (const float sample : signal) {
        if (std::isnan(sample)) {
            return sample;
        }
        largest = std::max(largest, std::abs(sample));
    }
    return largest;
}

double error_db(std::span<const float> signal, std::span<const float> reference) {
    const Signal difference =
        mixed(Signal(reference.begin(), reference.end()), Signal(signal.begin(), signal.end()), -1);
    return ratio_db(energy(difference), energy(reference));
}

double correlation(std::span<const float> a, std::span<const float> b) {
    return dot(a, b) / std::sqrt(energy(a) * energy(b) + least_energy);
}

double peak_correlation(std::span<const float> a, std::span<const float> b, std::size_t max_lag) {
    const std::size_t size = std::bit_ceil(std::max(a.size(), b.size()) + max_lag);
    const Fft of_a = padded_transform(a, size);
    const Fft of_b = padded_transform(b, size);
    // Positive frequencies alone give the analytic correlation, whose magnitude ignores phase.
    Fft lags(size, Fft::Direction::inverse);
    for (std::size_t k = 1; k < size / 2; ++k) {
        lags.input()[k] = of_a.output()[k] * std::conj(of_b.output()[k]);
    }
    lags.run();
    float largest = 0;
    for (std::size_t lag = 0; lag <= max_lag; ++lag) {
        largest = std::max(
            {largest, std::abs(lags.output()[lag]), std::abs(lags.output()[(size - lag) % size])});
    }
    return 2 * largest / static_cast<double>(size) /
           std::sqrt(energy(a) * energy(b) + least_energy);
}

std::vector<double> third_octaves_db(std::span<const float> signal, double lowest_hz,
                                     double highest_hz, int rate) {
    const Fft fft = padded_transform(signal, std::bit_ceil(signal.size()));
    const auto size = static_cast<double>(fft.size());
    const auto bin_at = [&](int band) {
        return static_cast<std::size_t>(lowest_hz * std::exp2(band / 3.0) * size / rate);
    };
    const auto bands = static_cast<int>(std::floor(3 * std::log2(highest_hz / lowest_hz) + 1e-9));
    std::vector<double> levels;
    for (int band = 0; band < bands; ++band) {
        double sum = 0;
        for (std::size_t k = bin_at(band); k < bin_at(band + 1); ++k) {
            sum += std::norm(fft.output()[k]);
        }
        levels.push_back(ratio_db(2 * sum, size));
    }
    return levels;
}

Signal excerpt(const Signal& signal, double from_s, double to_s, int rate) {
    const std::size_t end = std::min(signal.size(), frames_in(to_s, rate));
    const std::size_t begin = std::min(end, frames_in(from_s, rate));
    return {signal.data() + begin, signal.data() + end};
}

Audio excerpt(Audio audio, double from_s, double to_s, int rate) {
    for (Signal& channel : audio) {
        channel = excerpt(channel, from_s, to_s, rate);
    }
    return audio;
}

}  // namespace upmix::test
