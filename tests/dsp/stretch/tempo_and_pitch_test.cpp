#include "dsp/stretch/tempo_and_pitch.hpp"

#include <doctest/doctest.h>

#include <array>
#include <complex>
#include <limits>
#include <numbers>
#include <random>

#include "tests/dsp/stretch/scenes.hpp"
#include "tests/support/measures.hpp"

namespace upmix::test {
namespace {

Audio changed(const Audio& input, double tempo, double semitones = 0, int rate = default_rate,
              std::size_t block_frames = 4096) {
    MemorySource source(input);
    TempoAndPitch result(source, rate, tempo, semitones);
    Audio output(input.size());
    Block block(input.size(), block_frames);
    while (const std::size_t frames = result.read(block)) {
        for (std::size_t channel = 0; channel < output.size(); ++channel) {
            output[channel].insert(output[channel].end(), block[channel].data(),
                                   block[channel].data() + frames);
        }
    }
    return output;
}

// The amplitude and phase of a partial over the 50 ms from `from_s`.
std::complex<double> partial_at(const Signal& signal, double hz, double from_s) {
    const std::size_t length = frames_in(0.05);
    std::complex<double> sum = 0;
    for (std::size_t n = 0; n < length; ++n) {
        const std::size_t frame = frames_in(from_s) + n;
        const double window = 1 - std::cos(2 * std::numbers::pi * static_cast<double>(n) /
                                           static_cast<double>(length));
        sum +=
            window * signal.at(frame) *
            std::polar(1.0, -2 * std::numbers::pi * hz * static_cast<double>(frame) / default_rate);
    }
    return 2.0 * sum / static_cast<double>(length);
}

// A fourth difference: it leaves the hits, and the pitch pipe 110 dB below them.
Signal treble_of(Signal signal) {
    for (int pass = 0; pass < 4; ++pass) {
        signal = mixed(signal, delayed(signal, 1), -1);
    }
    return signal;
}

}  // namespace

TEST_CASE("castanets stay sharp, loud and on time, and the pitch pipe stays level") {
    const std::array times{0.3, 0.62, 0.95};
    const Signal input = mixed(pitch_pipe(1.3), castanets(1.3, times));
    for (const double tempo : {0.25, 0.6, 1.5, 4.0}) {
        CAPTURE(tempo);
        const Signal output = changed({input}, tempo)[0];
        const Signal treble = treble_of(output);
        for (const double time : times) {
            const double due = time / tempo;
            const double hit = energy(excerpt(treble, due - 0.002, due + 0.012));
            const double around = energy(excerpt(treble, due - 0.04, due - 0.002)) +
                                  energy(excerpt(treble, due + 0.012, due + 0.04));
            CHECK(ratio_db(around, hit) < -35);
            CHECK(std::abs(ratio_db(hit, energy(excerpt(treble_of(input), time, time + 0.02)))) <
                  0.5);
            for (const double offset : {-0.06, -0.025, 0.01}) {
                CHECK(std::abs(partial_at(output, 311, due + offset)) ==
                      doctest::Approx(0.06).epsilon(0.1).scale(0));
            }
        }
    }
}

TEST_CASE("a note that starts suddenly has no swell before it and no dip after") {
    const Signal input = delayed(pitch_pipe(1), frames_in(0.4));
    const double level = energy(excerpt(input, 0.6, 0.61));
    for (const double tempo : {0.5, 1.5}) {
        CAPTURE(tempo);
        const Signal output = changed({input}, tempo)[0];
        const double due = 0.4 / tempo;
        CHECK(ratio_db(energy(excerpt(output, 0, due - 0.003)), level) < -25);
        for (int step = 0; step < 8; ++step) {
            const double from = due + 0.002 + 0.005 * step;
            CHECK(std::abs(ratio_db(energy(excerpt(output, from, from + 0.01)), level)) < 1.5);
        }
    }
}

TEST_CASE("pitch is right within a tenth of a cent, at any tempo") {
    for (const auto& [tempo, semitones] :
         {std::pair{1.0, 7.0}, {1.0, -24.0}, {1.0, 24.0}, {0.7, 0.0}, {1.3, -0.31}}) {
        const Signal output = changed({sine(440, 0.8)}, tempo, semitones)[0];
        const double hz = 440 * std::exp2(semitones / 12);
        // Two spans, so that an error of a whole turn in one shows in the other.
        for (const double span_s : {0.013, 0.2}) {
            const double turn =
                std::arg(partial_at(output, hz, 0.2 + span_s) / partial_at(output, hz, 0.2));
            const double error_hz = turn / (2 * std::numbers::pi * span_s);
            CHECK(std::abs(1200 * std::log2(1 + error_hz / hz)) < (span_s > 0.1 ? 0.1 : 2));
        }
        CHECK(std::abs(partial_at(output, hz, 0.3)) == doctest::Approx(0.1).epsilon(0.02).scale(0));
    }
}

TEST_CASE("the stereo image is kept") {
    SUBCASE("a panned source keeps its balance, attacks too") {
        const Signal source = mixed(pink_noise(0.6, 1), castanets(0.6, std::array{0.3}));
        const Audio output = changed(stereo(source, 1, -0.4F), 0.7, 2);
        CHECK(error_db(output[1], scaled(output[0], -0.4F)) < -60);
    }
    SUBCASE("a delay between the channels stays") {
        const Signal note = pitch_pipe(0.6);
        const Audio output = changed({note, delayed(note, 20)}, 0.7);
        CHECK(error_db(excerpt(output[1], 0.2, 0.6), excerpt(delayed(output[0], 20), 0.2, 0.6)) <
              -40);
    }
    SUBCASE("diffuse sound stays diffuse, and about as loud") {
        const Audio input{white_noise(1, 1), white_noise(1, 2)};
        const Audio output = changed(input, 0.7);
        CHECK(std::abs(correlation(output[0], output[1])) < 0.05);
        CHECK(std::abs(ratio_db(0.7 * energy(output), energy(input))) < 1.5);
    }
}

TEST_CASE("at a tempo of 1 the parts add up to the input") {
    const Signal input = mixed(pink_noise(0.6, 4), castanets(0.6, std::array{0.2, 0.33}));
    CHECK(error_db(changed({input}, 1)[0], input) < -80);
}

TEST_CASE("the result does not depend on the reader's blocks") {
    const Audio input{mixed(pink_noise(0.5, 4), castanets(0.5, std::array{0.2, 0.23}))};
    CHECK(changed(input, 0.8, 0, default_rate, 61) == changed(input, 0.8, 0, default_rate, 50'000));
}

TEST_CASE("any rate, channel count, length and sample gives the exact length, all finite") {
    std::mt19937 random(3);
    std::uniform_real_distribution<double> unit(-1, 1);
    constexpr std::array rates{1'234, 8'000, 22'050, 44'100, 192'000};
    constexpr std::array<std::size_t, 4> lengths{0, 1, 333, 6'000};
    for (std::size_t round = 0; round < 20; ++round) {
        // The first rounds are the corners.
        const double tempo = std::pow(4, round < 4 ? (round % 2 == 0 ? 1 : -1) : unit(random));
        const double semitones = 24 * (round < 4 ? (round < 2 ? 1 : -1) : unit(random));
        const std::size_t frames = lengths[round < 4 ? 3 : round % lengths.size()];
        Signal signal =
            mixed(white_noise(0.2, 1), castanets(0.2, std::array{0.02, 0.05, 0.1}, 0.002, 20));
        signal[100] = std::numeric_limits<float>::quiet_NaN();
        signal[200] = std::numeric_limits<float>::infinity();
        signal[300] = 1e30F;
        signal.resize(frames);
        CAPTURE(round);
        const Audio output =
            changed(Audio(1 + random() % 3, signal), tempo, semitones, rates[round % rates.size()]);
        CHECK(output[0].size() == std::lround(static_cast<double>(frames) / tempo));
        CHECK(std::isfinite(energy(output)));
    }
}

TEST_CASE("it reads only a bounded way ahead") {
    MemorySource source({white_noise(5, 1)});
    TempoAndPitch result(source, default_rate, 0.5, 0);
    Block block(1, frames_in(0.5));
    CHECK(result.read(block) == block.frames());
    CHECK(source.position() < frames_in(1.5));
}

TEST_CASE("a tempo or a pitch out of range is refused") {
    CHECK_THROWS_AS(changed({silence(0.1)}, 4.1), std::invalid_argument);
    CHECK_THROWS_AS(changed({silence(0.1)}, 1, -25), std::invalid_argument);
    CHECK_THROWS_AS(changed({silence(0.1)}, std::nan("")), std::invalid_argument);
}

}  // namespace upmix::test
