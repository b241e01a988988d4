#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "tests/dsp/upmixer_fixtures.hpp"
#include "tests/support/scenes.hpp"

namespace upmix::test {
namespace {

double zone_energy(const Audio& audio, std::string_view layout, Zone zone) {
    double sum = 0;
    for (std::size_t channel = 0; channel < audio.size(); ++channel) {
        sum += layout_named(layout).channels[channel].zone() == zone ? energy(audio[channel]) : 0;
    }
    return sum;
}

double mains_energy(const Audio& audio) {
    return energy(audio) - energy(audio[index(Speaker::lfe)]);
}

double top_share_db(const Audio& audio, std::string_view layout = "7.1.4") {
    return ratio_db(zone_energy(audio, layout, Zone::top), mains_energy(audio));
}

Audio in_seven_one_four(const Audio& in, const Parameters& parameters = {}) {
    return render(in, parameters, format_of("2.0", "7.1.4"));
}

}  // namespace

TEST_CASE("every layout plays a room from all its surrounds and tops, as loud as 5.1 does") {
    const Audio room = diffuse_noise(1, 1);
    const double reference = mains_energy(render(room));
    for (const std::string_view layout : {"6.1", "7.1", "5.1.2", "5.1.4", "7.1.2", "7.1.4"}) {
        CAPTURE(layout);
        const Audio out = render(room, {}, format_of("2.0", layout));
        CHECK(std::abs(ratio_db(mains_energy(out), reference)) < 0.3);
        for (std::size_t channel = index(Speaker::lfe) + 1; channel < out.size(); ++channel) {
            CHECK(ratio_db(energy(out[channel]), reference) > -16);
        }
        if (layout_named(layout).count(Zone::top) > 0) {
            CHECK(top_share_db(out, layout) > -12);
            CHECK(top_share_db(out, layout) < -5);
        }
    }
}

TEST_CASE("no top speaker correlates with any other speaker") {
    for (const Decorrelator decorrelator : {Decorrelator::reverb, Decorrelator::chirp}) {
        Parameters parameters;
        parameters.surround.decorrelator = decorrelator;
        const Audio out = in_seven_one_four(diffuse_noise(2, 2), parameters);
        for (std::size_t top = 8; top < out.size(); ++top) {
            // Speakers on opposite sides play unrelated inputs.
            for (std::size_t other = top % 2; other < top; other += 2) {
                INFO("channels ", top, " and ", other, " of method ",
                     static_cast<int>(decorrelator));
                CHECK(peak_correlation(out[top], out[other], frames_in(0.05)) < 0.35);
            }
        }
    }
}

TEST_CASE("a dry voice and attacks stay out of the tops") {
    CHECK(top_share_db(in_seven_one_four(panned(talker(1, 1), 0))) < -60);
    Signal clicks = silence(1);
    for (std::size_t at = 20'000; at < clicks.size(); at += 9'001) {
        clicks[at] = 0.8F;
    }
    const Followed out([](const Audio& in) { return in_seven_one_four(in); }, panned(clicks, 6),
                       scaled(diffuse_noise(1, 1), 0.3F));
    CHECK(top_share_db(out.part) < -25);
}

TEST_CASE("the height settings act on the tops alone, and the surround gain spares them") {
    const Audio room = diffuse_noise(0.4, 3);
    const Audio plain = in_seven_one_four(room);
    const auto change_db = [&](const Parameters& parameters, Zone zone) {
        return ratio_db(zone_energy(in_seven_one_four(room, parameters), "7.1.4", zone),
                        zone_energy(plain, "7.1.4", zone));
    };
    Parameters parameters;
    parameters.height.gain_db = -6;
    parameters.surround.gain_db = 3;
    CHECK(change_db(parameters, Zone::top) == doctest::Approx(-6).epsilon(1e-3));
    CHECK(change_db(parameters, Zone::surround) == doctest::Approx(3).epsilon(1e-3));
    parameters = {};
    parameters.height.ambience = 0;
    CHECK(change_db(parameters, Zone::top) < -100);
    parameters.height.ambience = 0.8F;
    CHECK(change_db(parameters, Zone::top) == doctest::Approx(3).epsilon(0.01));
    CHECK(std::abs(ratio_db(energy(in_seven_one_four(room, parameters)), energy(plain))) < 0.2);
}

TEST_CASE("surround.direct plays a source from every speaker of its side, at the same power") {
    const Audio in = stereo(pink_noise(1, 1), 1, 0);
    Parameters parameters;
    parameters.surround.direct = 1;
    const Audio out = in_seven_one_four(in, parameters);
    CHECK(std::abs(ratio_db(mains_energy(out), energy(in))) < 0.2);
    for (std::size_t left = 4; left < out.size(); left += 2) {
        CHECK(std::abs(ratio_db(energy(out[left]), energy(out[0]))) < 0.2);
        CHECK(ratio_db(energy(out[left + 1]), energy(out[0])) < -50);
    }
}

TEST_CASE("input.expand fills the speakers that real surround leaves silent, with its room alone") {
    Parameters parameters;
    parameters.expand_input = true;
    const Audio room = unrelated_noise(6, 1, 1);
    for (const std::string_view layout : {"6.1", "7.1", "5.1.2", "7.1.4"}) {
        CAPTURE(layout);
        const Audio out = render(room, parameters, format_of("5.1", layout));
        CHECK(std::abs(ratio_db(energy(out), energy(room))) < 0.3);
        CHECK(ratio_db(energy(std::ranges::min(out, {}, peak)), energy(room[0])) > -12);
        CHECK(error_db(out[2], room[2]) < -100);
    }
    const Signal voice = talker(1, 1);
    const Audio dry = mixed(padded(panned(voice, 4), 6), padded({plucked_notes(1, 1)}, 6, 4));
    CHECK(top_share_db(render(dry, parameters, format_of("5.1", "7.1.4"))) < -40);

    const Audio full = unrelated_noise(12, 0.1, 1);
    CHECK(render(full, parameters, format_of("7.1.4", "7.1.4")) == full);
    const Audio within = render(padded(room, 12), parameters, format_of("7.1.4", "7.1.4"));
    CHECK(top_share_db(within) > -15);
}

}  // namespace upmix::test
