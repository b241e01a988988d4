#include "dsp/stretch/attack_separator.hpp"

#include <doctest/doctest.h>

#include <array>

#include "tests/dsp/stretch/scenes.hpp"
#include "tests/support/measures.hpp"

namespace upmix::test {
namespace {

struct Separated {
    Signal steady;
    std::vector<Attack> attacks;  ///< Without the start of the sound, which is an attack too.
};

Separated separate(const Signal& signal) {
    MemorySource source({signal});
    AttackSeparator separator(source, default_rate, 0);
    Separated result{.steady = {}, .attacks = separator.advance_to(std::ssize(signal))};
    const std::span<const float> steady = separator.steady().at(0, 0, std::ssize(signal));
    result.steady.assign(steady.begin(), steady.end());
    std::erase_if(result.attacks, [](const Attack& attack) { return attack.region.onset < 480; });
    return result;
}

double in_ms(FrameIndex frames) {
    return 1000.0 * static_cast<double>(frames) / default_rate;
}

}  // namespace

TEST_CASE("castanets over a pitch pipe are parted from it, and the note goes on under them") {
    const std::array times{0.3, 0.52, 0.6};
    const Signal note = pitch_pipe(1);
    const Signal hits = castanets(1, times);
    const Separated parts = separate(mixed(note, hits));

    REQUIRE(parts.attacks.size() == times.size());
    Signal stored = silence(1);
    for (std::size_t n = 0; n < times.size(); ++n) {
        const Attack& attack = parts.attacks[n];
        CHECK(std::abs(in_ms(attack.region.onset) - 1000 * times[n]) < 0.5);
        std::ranges::copy(attack.samples[0], &stored[attack.start]);
    }
    CHECK(error_db(excerpt(parts.steady, 0.2, 0.8), excerpt(note, 0.2, 0.8)) < -25);
    CHECK(error_db(stored, hits) < -12);  // so the note is not in them
    CHECK(error_db(excerpt(mixed(parts.steady, stored), 0.2), excerpt(mixed(note, hits), 0.2)) <
          -120);
}

TEST_CASE("a region lasts as long as its attack's decay") {
    const auto length_ms = [](double decay_s) {
        const Separated parts =
            separate(mixed(castanets(1, std::array{0.4}, decay_s), white_noise(1, 3), 0.1F));
        REQUIRE(parts.attacks.size() == 1);
        return in_ms(parts.attacks[0].region.end - parts.attacks[0].region.onset);
    };
    CHECK(length_ms(0.001) < 13);
    CHECK(length_ms(0.012) > 35);
}

TEST_CASE("a weak hit is found 60 ms after one 26 dB stronger") {
    const Signal hits = mixed(castanets(1, std::array{0.4}), castanets(1, std::array{0.46}), 0.05F);
    CHECK(separate(mixed(hits, pitch_pipe(1), 0.1F)).attacks.size() == 2);
}

TEST_CASE("steady noise, a held note and the pulses of a low voice hold no attacks") {
    Signal pulses = silence(1);
    for (std::size_t n = 0; n < pulses.size(); n += default_rate / 80) {
        pulses[n] = 0.5F;
    }
    for (const Signal& signal : {white_noise(2, 1), pink_noise(2, 2), pitch_pipe(1)}) {
        CHECK(separate(signal).attacks.empty());
    }
    CHECK(separate(pulses).attacks.size() <= 1);
}

TEST_CASE("noise goes on at its own level where an attack was") {
    const Signal noise = scaled(white_noise(1, 5), 0.2F);
    const Signal steady = separate(mixed(noise, castanets(1, std::array{0.5}, 0.005))).steady;
    CHECK(std::abs(
              ratio_db(energy(excerpt(steady, 0.5, 0.52)), energy(excerpt(noise, 0.5, 0.52)))) < 3);
}

}  // namespace upmix::test
