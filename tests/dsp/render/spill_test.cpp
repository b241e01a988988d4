#include <doctest/doctest.h>

#include <cmath>

#include "dsp/core/units.hpp"
#include "tests/dsp/upmixer_fixtures.hpp"
#include "tests/support/scenes.hpp"

namespace upmix::test {
namespace {

/// About 10 dB under full scale, its peaks rounded off at it.
Audio loud_master(Audio audio) {
    const auto gain = static_cast<float>(
        0.36 / std::sqrt(energy(audio) / static_cast<double>(audio.size() * audio[0].size())));
    for (Signal& channel : audio) {
        for (float& sample : channel) {
            sample = 0.99F * std::tanh(gain * sample);
        }
    }
    return audio;
}

Audio folded_fronts(const Audio& out) {
    return mixed({out[0], out[1]}, stereo(out[2], 1, 1), sqrt_half);
}

}  // namespace

TEST_CASE("a loud master spills from the centre to the front pair, and the limiter rests") {
    const Audio in = loud_master(mixed(panned(talker(2, 1), 0), backing(2, 2), 0.4F));
    for (const float ceiling_db : {0.0F, -6.0F}) {
        Parameters parameters;
        parameters.output.ceiling_db = parameters.output.gain_db = ceiling_db;
        Upmixer upmixer({}, parameters);
        const Audio loud = feed(upmixer, in, 6);
        CHECK(upmixer.take_limiter_gain() == 1);
        upmixer.reset();
        const Audio soft = scaled(feed(upmixer, scaled(in, 0.125F), 6), 8);
        REQUIRE(total_peak(soft) > 1.2F * db_to_gain(ceiling_db));
        CHECK(total_error_db(folded_fronts(loud), folded_fronts(soft)) < -80);
        CHECK(energy(loud[2]) > energy(loud[0]));
    }
}

TEST_CASE("an overloaded surround spills to the front of its side, and the limiter rests") {
    Parameters parameters;
    parameters.surround.gain_db = 9;
    const Audio in = scaled(diffuse_noise(1, 1), 3.5F);
    Upmixer upmixer({}, parameters);
    const Audio loud = feed(upmixer, in, 6);
    CHECK(upmixer.take_limiter_gain() == 1);
    upmixer.reset();
    const Audio soft = scaled(feed(upmixer, scaled(in, 0.125F), 6), 8);
    REQUIRE(peak(soft[4]) > 1.1F);
    const auto folded = [](const Audio& out) {
        return mixed(folded_fronts(out), {out[4], out[5]}, sqrt_half);
    };
    CHECK(total_error_db(folded(loud), folded(soft)) < -80);
}

TEST_CASE("the spill makes no click, and ends when the loud passage has") {
    const Signal swell = mixed(sine(200, 0.5, 0.49F), sine(202, 0.5, -0.49F));
    const Audio in = in_sequence(stereo(swell, 1, 1), stereo(sine(200, 2.5), 1, 1));
    const Audio out = render(in);
    CHECK(peak(excerpt(out[0], 0, 0.5)) > 0.2F);
    CHECK(largest_kink(excerpt(out, 0.05, 0.45)) < 5e-3F);
    CHECK(isolation_db(excerpt(out, 2.5, 2.9), Speaker::centre) > 55);
}

}  // namespace upmix::test
