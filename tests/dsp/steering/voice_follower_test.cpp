#include <doctest/doctest.h>

#include <cmath>

#include "dsp/core/units.hpp"
#include "tests/dsp/upmixer_fixtures.hpp"
#include "tests/dsp/voice/speech.hpp"
#include "tests/support/scenes.hpp"

namespace upmix::test {
namespace {

Audio centred_band(double seconds) {
    const Signal notes = mixed(plucked_notes(seconds, 1), sine(65, seconds, 0.05F));
    return panned(with_rms(mixed(notes, pink_noise(seconds, 2), 0.5F)), 0);
}

/// What is left of `signal` once the sinusoid of `hz` that fits it best is taken out.
Signal without_tone(Signal signal, double hz) {
    const Signal tone = sine(hz, 2);
    const auto from = [&](double seconds) {
        return Signal(&tone[frames_in(seconds)], &tone[frames_in(seconds) + signal.size()]);
    };
    const auto less = [](const Signal& a, const Signal& b) {
        return mixed(a, b,
                     static_cast<float>(-correlation(a, b) * std::sqrt(energy(a) / energy(b))));
    };
    return energy(signal) == 0 ? signal
                               : less(less(signal, from(0)), less(from(0.25 / hz), from(0)));
}

}  // namespace

TEST_CASE("a lone voice plays from the centre speaker alone") {
    CHECK(isolation_db(render(panned(recorded_speech(), 0)), Speaker::centre) > 30);
}

TEST_CASE("a voice over a centred band takes the centre speaker, with either decoder") {
    for (const Steering steering : {Steering::primary, Steering::correlation}) {
        Parameters parameters;
        parameters.surround.steering = steering;
        const Followed out([&](const Audio& in) { return render(in, parameters); },
                           panned(recorded_speech(), 0), centred_band(3));
        CHECK(share_db(out.part, {Speaker::centre}) > -1.5);
        CHECK(surround_share_db(out.part) < -25);
    }
}

TEST_CASE("a centred band is spread across the front, unless voice.detect is off") {
    const Audio band = centred_band(3);
    CHECK(share_db(excerpt(render(band), 1.5), {Speaker::centre}) < -1);
    CHECK(isolation_db(render(band, by_position()), Speaker::centre) > 55);
}

TEST_CASE("bass stays out of the centre speaker, under a voice too") {
    const Audio bass = panned(mixed(sine(55, 3, 0.05F), sine(82, 3, 0.05F)), 0);
    CHECK(share_db(excerpt(render(bass), 1.5), {Speaker::centre}) < -10);
    const Followed out([](const Audio& in) { return render(in); }, bass,
                       panned(recorded_speech(), 0));
    CHECK(share_db(excerpt(out.part, 1.5), {Speaker::centre}) < -6);
}

TEST_CASE("a note that a lone voice holds stays in the centre speaker, until a band joins it") {
    const Audio held = in_sequence(panned(recorded_speech(), 0), panned(sine(440, 2), 0));
    const Audio out = render(in_sequence(held, centred_band(5)));
    CHECK(isolation_db(excerpt(out, 3.2, 4.8), Speaker::centre) > 30);
    CHECK(share_db(excerpt(out, 9), {Speaker::centre}) < -1);
}

TEST_CASE("a steady tone stays pure at any pitch above the deep bass") {
    for (const double hz : {98.0, 110.0, 146.8, 233.1, 440.0, 987.8, 2794.0}) {
        CAPTURE(hz);
        const Audio out = render(panned(sine(hz, 3.1), 0));
        for (const Speaker speaker : {Speaker::front_left, Speaker::centre}) {
            CHECK(ratio_db(energy(without_tone(excerpt(out[index(speaker)], 2, 3), hz)),
                           energy(excerpt(out, 2, 3))) < -50);
        }
    }
}

TEST_CASE("a steady tone finds the same place however it started") {
    const Audio tone = panned(sine(330, 3), 0);
    for (const Audio& before :
         {stereo(silence(1), 0, 0), centred_band(1), panned(excerpt(recorded_speech(), 0, 1), 0)}) {
        CHECK(isolation_db(excerpt(render(in_sequence(before, tone)), 3, 3.9), Speaker::centre) >
              30);
    }
}

TEST_CASE("a soloist takes the centre speaker where the band is wide already") {
    const Followed out([](const Audio& in) { return render(in); }, panned(plucked_notes(3, 9), 0),
                       scaled(backing(3, 1), 1.3F));
    CHECK(share_db(excerpt(out.part, 1.5), {Speaker::centre}) > -2);
}

TEST_CASE("a narrow mix has 8 to 12 dB less in the surrounds than in all") {
    const Audio in = mixed(panned(pink_noise(3, 1), 0), diffuse_noise(3, 2), 0.4F);
    const double behind_db = surround_share_db(render(in));
    CHECK(behind_db > -12);
    CHECK(behind_db < -8);
}

TEST_CASE("the front speakers hardly depend on where the frames fall") {
    constexpr std::size_t shift = 277;
    const Signal rumble = mixed(pink_noise(3, 1), sine(65, 3, 0.05F));
    const Audio in = mixed(panned(rumble, 0), diffuse_noise(3, 2), 0.5F);
    const Audio out = render(in);
    const Audio later = render({delayed(in[0], shift), delayed(in[1], shift)});
    for (std::size_t channel = 0; channel < 3; ++channel) {
        CHECK(error_db(excerpt(later[channel], 0, 2.9),
                       excerpt(delayed(out[channel], shift), 0, 2.9)) < -25);
    }
}

TEST_CASE("whatever the model takes for a voice, only the place changes: not level, nor colour") {
    // The voice is faint, so the verdict wavers.
    const Audio in = mixed(centred_band(3), panned(recorded_speech(), 0), 0.4F);
    const Audio out = render(in);
    REQUIRE(share_db(out, {Speaker::centre}) > -7);
    REQUIRE(share_db(out, {Speaker::centre}) < -0.2);
    CHECK(total_error_db(mixed({out[0], out[1]}, stereo(out[2], 1, 1), sqrt_half), in) < -40);

    const auto thirds = [](const Signal& signal) { return third_octaves_db(signal, 100, 12'000); };
    const std::vector<double> given = thirds(in[0]);
    const std::vector<double> side = thirds(out[0]);
    const std::vector<double> centre = thirds(scaled(out[2], sqrt_half));
    for (std::size_t band = 0; band < given.size(); ++band) {
        const double power = std::pow(10, side[band] / 10) + std::pow(10, centre[band] / 10);
        CHECK(std::abs(10 * std::log10(power) - given[band]) < 0.5);
    }
}

}  // namespace upmix::test
