#include "tests/support/signals.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <random>

#include "dsp/transform/fft.hpp"
#include "tests/support/measures.hpp"

namespace upmix::test {

std::size_t frames_in(double seconds, int rate) {
    return static_cast<std::size_t>(std::llround(seconds * rate));
}

Signal silence(double seconds, int rate) {
    return Signal(frames_in(seconds, rate));
}

Signal sine(double hz, double seconds, float amplitude, int rate) {
    Signal signal = silence(seconds, rate);
    for (std::size_t n = 0; n < signal.size(); ++n) {
        const double phase = 2 * std::numbers::pi * hz * static_cast<double>(n) / rate;
        signal[n] = amplitude * static_cast<float>(std::sin(phase));
    }
    return signal;
}

Signal white_noise(double seconds, unsigned seed, int rate) {
    std::mt19937 random(seed);
    std::normal_distribution<float> normal(0, default_rms);
    Signal signal = silence(seconds, rate);
    std::ranges::generate(signal, [&] { return normal(random); });
    return signal;
}

Signal pink_noise(double seconds, unsigned seed, int rate, double lowest_hz) {
    std::mt19937 random(seed);
    std::normal_distribution<float> normal;
    Signal signal = silence(seconds, rate);
    Fft fft(std::bit_ceil(signal.size()), Fft::Direction::inverse);
    for (std::size_t k = 1; k < fft.size() / 2; ++k) {
        const double hz = static_cast<double>(k) * rate / static_cast<double>(fft.size());
        const float weight = hz < lowest_hz ? 0 : static_cast<float>(1 / std::sqrt(hz));
        fft.input()[k] = {weight * normal(random), weight * normal(random)};
    }
    fft.run();
    for (std::size_t n = 0; n < signal.size(); ++n) {
        signal[n] = fft.output()[n].real();
    }
    return with_rms(std::move(signal));
}

Signal scaled(Signal signal, float gain) {
    for (float& sample : signal) {
        sample *= gain;
    }
    return signal;
}

Audio scaled(Audio audio, float gain) {
    for (Signal& channel : audio) {
        channel = scaled(std::move(channel), gain);
    }
    return audio;
}

Signal delayed(Signal signal, std::size_t frames) {
    const std::size_t length = signal.size();
    signal.insert(signal.begin(), frames, 0.0F);
    signal.resize(length);
    return signal;
}

Signal with_rms(Signal signal, float rms) {
    const double present = std::sqrt(energy(signal) / static_cast<double>(signal.size()));
    return scaled(std::move(signal), static_cast<float>(rms / present));
}

Signal mixed(Signal a, const Signal& b, float gain_of_b) {
    for (std::size_t n = 0; n < std::min(a.size(), b.size()); ++n) {
        a[n] += gain_of_b * b[n];
    }
    return a;
}

Audio mixed(Audio a, const Audio& b, float gain_of_b) {
    for (std::size_t channel = 0; channel < a.size(); ++channel) {
        a[channel] = mixed(std::move(a[channel]), b.at(channel), gain_of_b);
    }
    return a;
}

Audio stereo(const Signal& signal, float left, float right) {
    return {scaled(signal, left), scaled(signal, right)};
}

Audio panned(const Signal& signal, double left_over_right_db) {
    const double angle = std::atan(std::pow(10, -left_over_right_db / 20));
    return stereo(signal, static_cast<float>(std::cos(angle)), static_cast<float>(std::sin(angle)));
}

Audio diffuse_noise(double seconds, unsigned seed, int rate) {
    constexpr unsigned other_side = 0x8000'0000;
    return {pink_noise(seconds, seed, rate), pink_noise(seconds, seed ^ other_side, rate)};
}

}  // namespace upmix::test
