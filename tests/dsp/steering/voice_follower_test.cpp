#include <doctest/doctest.h>

#include <cmath>

#include "dsp/core/units.hpp"
#include "tests/dsp/upmixer_fixtures.hpp"
#include "tests/dsp/voice/speech.hpp"
#include "tests/support/scenes.hpp"

namespace upmix::test {
namespace {

Audio centred_band(double seconds) {
    return panned(with_rms(mixed(plucked_notes(seconds, 1), pink_noise(seconds, 2), 0.3F)), 0);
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
        CHECK(share_db(out.part, {Speaker::centre}) > -1);
        CHECK(surround_share_db(out.part) < -25);
    }
}

TEST_CASE("a centred band stays a phantom, unless voice.detect is off") {
    const Audio band = centred_band(3);
    CHECK(share_db(excerpt(render(band), 1), {Speaker::centre}) < -5);
    CHECK(isolation_db(render(band, by_position()), Speaker::centre) > 55);
}

TEST_CASE("bass stays out of the centre speaker, under a voice too") {
    const Audio bass = panned(mixed(sine(55, 3, 0.05F), sine(82, 3, 0.05F)), 0);
    CHECK(share_db(excerpt(render(bass), 1), {Speaker::centre}) < -20);
    const Followed out([](const Audio& in) { return render(in); }, bass,
                       panned(recorded_speech(), 0));
    CHECK(share_db(excerpt(out.part, 1), {Speaker::centre}) < -8);
}

TEST_CASE("whatever the model takes for a voice, only the place changes: not level, nor colour") {
    // A synthetic talker is neither voice nor instrument, so the verdict wavers.
    const Audio in = mixed(panned(talker(2, 1), 0), centred_band(2));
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
