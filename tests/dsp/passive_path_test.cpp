#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "dsp/core/units.hpp"
#include "dsp/plan.hpp"
#include "tests/dsp/upmixer_fixtures.hpp"

namespace upmix::test {
namespace {

constexpr int passive_rate = 16'000;

/// The second time that `in` is played, before which the upmixer may be shed.
Audio played_again(const Audio& in, const RandomCase& test, bool shed) {
    Upmixer upmixer(test.format, test.parameters);
    static_cast<void>(feed(upmixer, in, test.format.output->size()));
    if (shed) {
        upmixer.shed();
    }
    return feed(upmixer, in, test.format.output->size());
}

Audio played(const Audio& in, const Parameters& parameters, const Format& format, bool shed) {
    Upmixer upmixer(format, parameters);
    if (shed) {
        upmixer.shed();
    }
    return feed(upmixer, in, format.output->size());
}

/// The energy at the seat in each octave, from 44 Hz up. The trims stand for the speakers' own
/// differences, so they are taken out.
std::vector<double> octaves_at_seat(const Audio& out, const RandomCase& test) {
    const Layout& layout = *test.format.output;
    const Parameters parameters = Plan::choose(test.format, test.parameters).parameters;
    std::vector<double> octaves(7);
    for (std::size_t channel = 0; channel < out.size(); ++channel) {
        const Speaker speaker = layout.channels[channel].speaker;
        const double offset_db = (speaker == Speaker::lfe ? lfe_playback_db : 0) -
                                 parameters.speakers[index(speaker)].trim_db;
        const std::vector<double> thirds =
            third_octaves_db(excerpt(out[channel], 0.5, 1e3, passive_rate), 50, 6000, passive_rate);
        for (std::size_t third = 0; third < std::min(thirds.size(), 3 * octaves.size()); ++third) {
            octaves[third / 3] += std::pow(10, (thirds[third] + offset_db) / 10);
        }
    }
    return octaves;
}

}  // namespace

TEST_CASE("the passive matrix is never louder than the upmix, in any octave, for random settings") {
    for (unsigned seed = 600; seed < 668; ++seed) {
        RandomCase test(seed);
        test.format =
            complete_format(test.format.input->name, test.format.output->name, passive_rate);
        // Or the limiter would lower whichever has the higher trim, and hide the rest.
        test.parameters.output = {.gain_db = -60};
        const Audio unrelated = unrelated_noise(test.format.input->size(), 2, seed, passive_rate);
        const Audio in = seed % 3 == 0 ? unrelated : test.noise(2);
        const auto full = octaves_at_seat(played_again(in, test, false), test);
        const auto passive = octaves_at_seat(played_again(in, test, true), test);
        double most_db = -200;
        for (std::size_t octave = 0; octave < full.size(); ++octave) {
            most_db = std::max(most_db, ratio_db(passive[octave], full[octave]));
        }
        INFO("seed ", seed, ": ", test.format.input->name, " to ", test.format.output->name);
        // A channel that both pass as it came differs by what the leveller's gain wanders.
        CHECK(most_db < 0.1);
    }
}

TEST_CASE("the passive matrix keeps the power of sound at any position, on any layout") {
    const Signal noise = white_noise(0.5, 1, passive_rate);
    Parameters no_bass;
    no_bass.bass.mode = BassMode::off;
    for (const char* name : {"2.0", "2.1", "3.0", "4.0", "5.1", "6.1", "7.1.4"}) {
        for (const float right : {1.0F, 0.3F, 0.0F, -1.0F}) {
            INFO(name, " with the right channel at ", right);
            Audio in = in_sequence(stereo(noise, 0.5F, 0.5F * right),
                                   Audio(2, silence(0.1, passive_rate)));
            const Audio out = played(in, no_bass, format_of("2.0", name, passive_rate), true);
            CHECK(ratio_db(energy(out), energy(in)) == doctest::Approx(-1).epsilon(0.01));
        }
    }
}

TEST_CASE("the passive matrix sends centred sound to the centre and the subwoofer, not behind") {
    const Audio out = played(stereo(white_noise(0.3, 1, passive_rate), 1, 1), {},
                             format_of("2.0", "5.1", passive_rate), true);
    CHECK(peak(out[index(Speaker::centre)]) == doctest::Approx(peak(out[0])));
    CHECK(peak(out[index(Speaker::lfe)]) > 0);
    CHECK(peak(out[index(Speaker::rear_left)]) < 1e-7);
}

TEST_CASE("the passive matrix passes all that comes after the sum, and is as late as the upmix") {
    Parameters parameters;
    parameters.plain = true;
    parameters.bass.mode = BassMode::redirect;
    parameters.speakers[index(Speaker::front_right)] = {.trim_db = -4, .invert = true};
    parameters.speakers[index(Speaker::centre)].distance_m = 2;
    parameters.speakers[index(Speaker::front_left)].distance_m = 3;
    const Format format = format_of("5.1", "5.1", passive_rate);
    const Audio in = unrelated_noise(6, 0.5, 1, passive_rate);
    CHECK(total_error_db(played(in, parameters, format, true),
                         played(in, parameters, format, false)) < -100);
}

TEST_CASE("an overload in a loud scene keeps the leveller's gain") {
    Parameters night;
    night.dynamics.range_db = 20;
    Upmixer upmixer(format_of("2.0", "5.1", passive_rate), night);
    const Audio scene = unrelated_noise(2, 2, 1, passive_rate);
    const Audio before = excerpt(feed(upmixer, scene, 6), 1.5, 2, passive_rate);
    upmixer.shed();
    const Audio after = excerpt(feed(upmixer, scene, 6), 0.1, 0.6, passive_rate);
    REQUIRE(ratio_db(energy(before), energy(excerpt(scene, 1.5, 2, passive_rate))) < -4);
    CHECK(ratio_db(energy(after), energy(before)) < 0);
    CHECK(ratio_db(energy(after), energy(before)) > -2);
}

}  // namespace upmix::test
