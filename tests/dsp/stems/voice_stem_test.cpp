#include <doctest/doctest.h>

#include <cmath>

#include "dsp/core/units.hpp"
#include "tests/dsp/upmixer_fixtures.hpp"
#include "tests/dsp/voice/speech.hpp"
#include "tests/support/scenes.hpp"

namespace upmix::test {
namespace {

Parameters with_voice_gain(float gain_db) {
    Parameters parameters;
    parameters.voice.gain_db = gain_db;
    return parameters;
}

}  // namespace

TEST_CASE("voice.gain_db is the level of a voice, at every latency, and spares the band") {
    const Audio voice = panned(excerpt(recorded_speech(), 0, 2), 0);
    const Audio band = backing(2, 1);
    const Format format = format_of("2.0", "2.0");
    for (const Latency latency : {Latency::low, Latency::normal, Latency::high}) {
        for (const float gain_db : {-6.0F, 6.0F}) {
            Parameters parameters = with_voice_gain(gain_db);
            parameters.latency = latency;
            const auto change_db = [&](const Audio& in) {
                return ratio_db(energy(render(in, parameters, format)), energy(in));
            };
            CHECK(std::abs(change_db(voice) - gain_db) < 1);
            CHECK(std::abs(change_db(band)) < 1);
        }
    }
}

TEST_CASE("above 10 dB, voice.gain_db lowers the band and no longer raises the voice") {
    const auto change_db = [](const Audio& in) {
        return ratio_db(energy(render(in, with_voice_gain(18), format_of("2.0", "2.0"))),
                        energy(in));
    };
    CHECK(change_db(panned(excerpt(recorded_speech(), 0, 2), 0)) < 10.1);
    CHECK(change_db(backing(2, 1)) < -4);
}

TEST_CASE(
    "speech with one channel inverted is a voice, also over a band that is inverted with it") {
    const auto change_db = [](const Audio& in) {
        return ratio_db(energy(render(in, with_voice_gain(6), format_of("2.0", "2.0"))),
                        energy(in));
    };
    const Audio voice = panned(excerpt(recorded_speech(), 0, 2), 0);
    for (const Audio& in : {voice, mixed(voice, backing(2, 1), 0.4F)}) {
        CHECK(std::abs(change_db({in[0], scaled(in[1], -1)}) - change_db(in)) < 0.5);
    }
}

TEST_CASE("voice.gain_db leaves the surrounds and the LFE channel of real surround as they came") {
    Audio in = unrelated_noise(6, 0.5, 1);
    in[2] = excerpt(recorded_speech(), 0.5, 1);
    const Audio out = render(in, with_voice_gain(-60), format_of("5.1", "5.1"));
    CHECK(ratio_db(energy(out[2]), energy(in[2])) < -10);
    for (std::size_t channel = 3; channel < in.size(); ++channel) {
        CHECK(error_db(out[channel], in[channel]) < -100);
    }
}

TEST_CASE("voice.gain_db glides, also from rest, where the model sleeps") {
    const Signal speech = recorded_speech();
    for (const std::string_view input : {"1.0", "2.0"}) {
        CAPTURE(input);
        const Audio in = input == "1.0" ? Audio{speech} : panned(speech, 0);
        Upmixer upmixer(format_of(input, "2.0"), {});
        static_cast<void>(feed(upmixer, excerpt(in, 0, 1), 2));
        REQUIRE_FALSE(needs_rebuild({}, with_voice_gain(6)));
        upmixer.set_parameters(with_voice_gain(6));
        const Audio later = excerpt(in, 1);
        CHECK(std::abs(ratio_db(energy(feed(upmixer, later, 2)), energy(later)) - 6) < 1.5);
    }
}

}  // namespace upmix::test
