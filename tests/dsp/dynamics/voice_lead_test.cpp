#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "dsp/core/units.hpp"
#include "tests/dsp/upmixer_fixtures.hpp"
#include "tests/dsp/voice/speech.hpp"
#include "tests/support/scenes.hpp"

namespace upmix::test {
namespace {

constexpr int lead_rate = recorded_speech_rate;

Parameters with_lead(float lead_db) {
    Parameters parameters;
    parameters.voice.lead_db = lead_db;
    return parameters;
}

Audio led(const Audio& in, float lead_db, std::string_view layout = "2.0") {
    return render(in, with_lead(lead_db), format_of(layout, layout, lead_rate));
}

Audio lead_speech() {
    return panned(recorded_speech(lead_rate), 0);
}

/// `under_db` quieter than the speech.
Audio lead_background(double seconds, float under_db) {
    // In the middle, such notes can pass for syllables: see docs/voice-model.md.
    const Audio players{plucked_notes(seconds, 2, lead_rate), plucked_notes(seconds, 3, lead_rate)};
    const Audio bed = mixed(diffuse_noise(seconds, 1, lead_rate), players);
    const double power = energy(bed) / static_cast<double>(bed[0].size());
    return scaled(bed, default_rms * db_to_gain(-under_db) / static_cast<float>(std::sqrt(power)));
}

/// The lowering after each tenth of a second.
std::vector<float> lowerings_db(const Audio& in, float lead_db) {
    Upmixer upmixer(format_of("2.0", "2.0", lead_rate), with_lead(lead_db));
    std::vector<float> lowerings;
    for (std::size_t tenth = 0; tenth < in[0].size() * 10 / lead_rate; ++tenth) {
        const double from = static_cast<double>(tenth) / 10;
        static_cast<void>(feed(upmixer, excerpt(in, from, from + 0.1, lead_rate), 2));
        lowerings.push_back(upmixer.ducking_db());
    }
    return lowerings;
}

}  // namespace

TEST_CASE("voice.lead_db lowers the background just enough, and leaves the voice its level") {
    const Audio voice = lead_speech();
    for (const float under_db : {4.0F, 8.0F}) {
        CAPTURE(under_db);
        const Followed out([](const Audio& in) { return led(in, 10); }, voice,
                           lead_background(3, under_db));
        CHECK(std::abs(ratio_db(energy(out.part), energy(out.rest)) - 10) < 2);
        CHECK(std::abs(ratio_db(energy(out.part), energy(voice))) < 1);
    }
}

TEST_CASE("a scene that is clear already, or has no voice, passes voice.lead_db unchanged") {
    const Audio background = lead_background(3, 22);
    for (const Audio& in : {mixed(lead_speech(), background), background}) {
        CHECK(total_error_db(led(in, 10), in) < -100);
    }
}

TEST_CASE("the background stays down between words and sentences, and then comes back") {
    const Audio pause = stereo(silence(0.7, lead_rate), 0, 0);
    const Audio talk = in_sequence(in_sequence(lead_speech(), pause), lead_speech());
    const Audio whole = in_sequence(talk, stereo(silence(4.3, lead_rate), 0, 0));
    const std::vector<float> lowerings = lowerings_db(mixed(whole, lead_background(11, 5)), 12);
    float deepest = lowerings[15];
    CHECK(deepest > 4);
    for (std::size_t tenth = 16; tenth < 66; ++tenth) {
        deepest = std::max(deepest, lowerings[tenth]);
        CHECK(lowerings[tenth] > deepest - 1.5F);
        CHECK(std::abs(lowerings[tenth] - lowerings[tenth - 1]) < 0.5F);
    }
    CHECK(lowerings.back() == 0);
}

TEST_CASE("voice.lead_db loses no first syllable") {
    const Audio voice = in_sequence(stereo(silence(2, lead_rate), 0, 0), lead_speech());
    const Followed out([](const Audio& in) { return led(in, 15); }, voice, lead_background(5, 3));
    const auto first = [](const Audio& audio) { return energy(excerpt(audio, 2, 2.3, lead_rate)); };
    CHECK(ratio_db(first(out.part), first(voice)) > -1);
}

TEST_CASE("in real surround, a voice in the centre channel lowers every other channel") {
    Audio in = scaled(unrelated_noise(6, 3, 1, lead_rate), 0.3F);
    in[2] = recorded_speech(lead_rate);
    const Audio out = led(in, 10, "5.1");
    for (std::size_t channel = 0; channel < in.size(); ++channel) {
        CAPTURE(channel);
        const double change_db = ratio_db(energy(excerpt(out[channel], 1, 3, lead_rate)),
                                          energy(excerpt(in[channel], 1, 3, lead_rate)));
        CHECK((channel == 2 ? std::abs(change_db) < 0.5 : change_db < -8));
    }
}

TEST_CASE("voice.lead_db glides on and off") {
    REQUIRE_FALSE(needs_rebuild({}, with_lead(15)));
    const Audio in = mixed(lead_speech(), lead_background(3, 0));
    Upmixer upmixer(format_of("2.0", "2.0", lead_rate), {});
    upmixer.set_parameters(with_lead(15));
    static_cast<void>(feed(upmixer, excerpt(in, 0, 2, lead_rate), 2));
    CHECK(upmixer.ducking_db() > 10);
    upmixer.set_parameters({});
    static_cast<void>(feed(upmixer, excerpt(in, 2, 2.03, lead_rate), 2));
    CHECK(upmixer.ducking_db() > 0);
    static_cast<void>(feed(upmixer, excerpt(in, 2.03, 3, lead_rate), 2));
    CHECK(upmixer.ducking_db() == 0);
}

TEST_CASE("voice.lead_db leaves a held tone its level, at any pitch") {
    for (const double hz : {110.0, 196.0, 311.1, 523.3, 880.0, 2794.0}) {
        CAPTURE(hz);
        const Audio tone = panned(sine(hz, 2, 0.1F, lead_rate), 0);
        CHECK(ratio_db(energy(led(tone, 15)), energy(tone)) > -0.5);
    }
}

}  // namespace upmix::test
