#include "tests/support/scenes.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <numbers>
#include <random>

#include "dsp/transform/fft.hpp"
#include "tests/support/measures.hpp"

namespace upmix::test {
namespace {

constexpr double turn = 2 * std::numbers::pi;

/// `signal` with each bin from 0 Hz to Nyquist multiplied by `response(bin)`.
template <typename Response>
Signal filtered_by(const Signal& signal, std::size_t size, const Response& response) {
    Fft forward(size, Fft::Direction::forward);
    Fft inverse(size, Fft::Direction::inverse);
    std::ranges::copy(signal, forward.input().begin());
    forward.run();
    for (std::size_t k = 1; k < size / 2; ++k) {
        inverse.input()[k] = forward.output()[k] * response(k) * (2 / static_cast<float>(size));
    }
    inverse.run();
    Signal result(signal.size());
    for (std::size_t n = 0; n < result.size(); ++n) {
        result[n] = inverse.output()[n].real();
    }
    return result;
}

double main_energy(const Audio& output) {
    return energy(output) - energy(output.at(index(Speaker::lfe)));
}

}  // namespace

Signal talker(double seconds, unsigned seed, int rate) {
    std::mt19937 random(seed);
    const auto between = [&](double low, double high) {
        return std::uniform_real_distribution(low, high)(random);
    };
    Signal voice = silence(seconds, rate);
    for (std::size_t start = 0; start < voice.size();) {
        const std::size_t length = frames_in(between(0.12, 0.3), rate);
        const double pitch_hz = between(150, 240);
        const double glide = between(-0.2, 0.2);
        const double first_formant_hz = between(350, 800);
        const double second_formant_hz = between(1100, 2400);
        std::vector<double> levels;
        for (double hz = pitch_hz; hz < 3200; hz += pitch_hz) {
            levels.push_back(1 / (1 + std::pow((hz - first_formant_hz) / 150, 2)) +
                             0.4 / (1 + std::pow((hz - second_formant_hz) / 200, 2)));
        }
        double phase = 0;
        for (std::size_t n = 0; n < length && start + n < voice.size(); ++n) {
            const double progress = static_cast<double>(n) / static_cast<double>(length);
            phase += turn * pitch_hz * (1 + glide * progress) / rate;
            const std::complex<double> fundamental = std::polar(1.0, phase);
            std::complex<double> harmonic = std::sin(turn / 2 * progress);
            for (const double level : levels) {
                harmonic *= fundamental;
                voice[start + n] += static_cast<float>(level * harmonic.imag());
            }
        }
        start += length + frames_in(between(0.01, 0.12), rate);
    }
    return with_rms(std::move(voice));
}

Signal plucked_notes(double seconds, unsigned seed, int rate) {
    std::mt19937 random(seed);
    std::uniform_int_distribution semitones(0, 27);
    std::uniform_real_distribution gaps_s(0.15, 0.4);
    Signal notes = silence(seconds, rate);
    for (std::size_t start = 0; start < notes.size(); start += frames_in(gaps_s(random), rate)) {
        const double pitch_hz = 196 * std::exp2(semitones(random) / 12.0);
        const std::size_t end = std::min(notes.size(), start + frames_in(1.2, rate));
        for (int partial = 1; partial <= 6 && partial * pitch_hz < rate / 2.0; ++partial) {
            const std::complex<double> step =
                std::polar(std::exp(-(4.0 + partial) / rate), turn * partial * pitch_hz / rate);
            std::complex<double> ring = 1.0 / partial;
            for (std::size_t n = start; n < end; ++n, ring *= step) {
                notes[n] += static_cast<float>(ring.imag());
            }
        }
    }
    return with_rms(std::move(notes));
}

Audio reverb_of(const Signal& dry, unsigned seed) {
    constexpr double decay_s = 0.8;
    const std::size_t size = std::bit_ceil(dry.size() + frames_in(decay_s));
    Audio wet;
    for (const unsigned side : {0U, 1U}) {
        const Signal noise = white_noise(decay_s, 2 * seed + side);
        Fft room(size, Fft::Direction::forward);
        for (std::size_t n = frames_in(0.01); n < noise.size(); ++n) {
            const auto age = static_cast<float>(n) / static_cast<float>(noise.size());
            room.input()[n] = noise[n] * std::pow(10.0F, -3 * age);
        }
        room.run();
        wet.push_back(
            with_rms(filtered_by(dry, size, [&](std::size_t k) { return room.output()[k]; }),
                     default_rms / std::numbers::sqrt2_v<float>));
    }
    return wet;
}

Audio matrix_encoded(const Signal& signal, Speaker speaker) {
    const auto shifted = [&] {
        return filtered_by(signal, std::bit_ceil(signal.size()),
                           [](std::size_t) { return std::complex<float>(0, -1); });
    };
    const float near = std::sqrt(0.75F);
    switch (speaker) {
        case Speaker::front_left:
            return stereo(signal, 1, 0);
        case Speaker::front_right:
            return stereo(signal, 0, 1);
        case Speaker::rear_left:
            return stereo(shifted(), -near, 0.5F);
        case Speaker::rear_right:
            return stereo(shifted(), -0.5F, near);
        default:
            return panned(signal, 0);
    }
}

Audio backing(double seconds, unsigned seed) {
    const Audio instruments{plucked_notes(seconds, 2 * seed), plucked_notes(seconds, 2 * seed + 1)};
    return scaled(mixed(instruments, diffuse_noise(seconds, seed), std::sqrt(0.5F)),
                  std::sqrt(1.0F / 3));
}

Followed::Followed(const Process& process, const Audio& part_in, const Audio& rest_in)
    : mix(process(mixed(rest_in, part_in))) {
    const Audio inverted = process(mixed(rest_in, part_in, -1));
    part = scaled(mixed(mix, inverted, -1), 0.5F);
    rest = scaled(mixed(mix, inverted), 0.5F);
}

double share_db(const Audio& output, std::initializer_list<Speaker> speakers) {
    double sum = 0;
    for (const Speaker speaker : speakers) {
        sum += energy(output.at(index(speaker)));
    }
    return ratio_db(sum, main_energy(output));
}

double surround_share_db(const Audio& output) {
    return share_db(output, {Speaker::rear_left, Speaker::rear_right});
}

double isolation_db(const Audio& output, Speaker speaker) {
    const double own = energy(output.at(index(speaker)));
    return ratio_db(own, std::max(main_energy(output) - own, 0.0));
}

double purity_db(const Signal& signal, const Signal& source) {
    const double explained = std::pow(correlation(signal, source), 2);
    return ratio_db(explained, 1 - explained);
}

}  // namespace upmix::test
