// Settings, given as a user gives them, reach the stages that they name.

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "config/configuration.hpp"
#include "tests/support/measures.hpp"
#include "tests/support/render.hpp"
#include "tests/support/scenes.hpp"

namespace upmix::test {
namespace {

Audio rendered_with(const std::vector<std::string>& settings, const Audio& input,
                    const Format& format) {
    Configuration configuration;
    configuration.set(parse_assignments(settings));
    return render(input, configuration.resolve().parameters, format);
}

/// The gain with which `source` appears in `mix`.
double gain_in_db(const Signal& mix, const Signal& source) {
    return ratio_db(std::pow(correlation(mix, source), 2) * energy(mix), energy(source));
}

}  // namespace

TEST_CASE("downmix.unrelated_db lowers what only the right channel has, in mono output") {
    const Signal left = white_noise(1, 1);
    const Signal own = scaled(white_noise(1, 2), 0.5F);
    const Audio in{left, mixed(own, left, 0.3F)};
    const Signal plain = rendered_with({}, in, format_of("2.0", "1.0"))[0];
    const Signal mix = rendered_with({"downmix.unrelated_db=-9"}, in, format_of("2.0", "1.0"))[0];
    CHECK(std::abs(gain_in_db(mix, own) - gain_in_db(plain, own) + 9) < 1.5);
    CHECK(std::abs(ratio_db(energy(mix), energy(in))) < 0.3);
}

TEST_CASE("downmix.weighting changes the mono output and the subwoofer's, but not their power") {
    const Signal noise = pink_noise(1, 1);
    const Audio in{noise, mixed(delayed(noise, 26), pink_noise(1, 2), 0.8F)};
    for (const auto& [layout, channel] : {std::pair{"1.0", 0}, {"2.1", 2}}) {
        const Format format = format_of("2.0", layout);
        const Signal linear = rendered_with({"downmix.weighting=linear"}, in, format)[channel];
        const Signal logistic = rendered_with({"downmix.weighting=logistic"}, in, format)[channel];
        CHECK(error_db(logistic, linear) > -60);
        CHECK(std::abs(ratio_db(energy(logistic), energy(linear))) < 0.2);
    }
}

TEST_CASE("transients.noise fills the hole that a softened attack leaves in the background") {
    const Audio background = scaled(Audio{white_noise(2, 1), white_noise(2, 2)}, 0.1F);
    const Signal burst = scaled(white_noise(0.008, 3), 2);
    Signal hits = silence(2);
    for (int hit = 1; hit < 10; ++hit) {
        std::ranges::copy(burst, &hits[frames_in(0.2 * hit)]);
    }
    const auto under_hits = [](const Audio& audio) {
        double sum = 0;
        for (int hit = 1; hit < 10; ++hit) {
            sum += energy(excerpt(audio, 0.2 * hit + 0.002, 0.2 * hit + 0.008));
        }
        return sum;
    };
    const auto level_db = [&](const std::string& noise) {
        const Audio out =
            rendered_with({"transients.gain_db=-60", noise}, mixed(background, stereo(hits, 1, 1)),
                          format_of("2.0", "2.0"));
        return ratio_db(under_hits(out), under_hits(background));
    };
    CHECK(level_db("transients.noise=0") < -4);
    CHECK(std::abs(level_db("transients.noise=1")) < 2.5);
}

TEST_CASE("a speaker's distance_m delays it by a fraction of a frame") {
    // 0.16078 m are 22.5 frames, and so one and a half cycles of this tone.
    const Audio out = rendered_with({"speakers.fl.distance_m=3", "speakers.fr.distance_m=2.83922"},
                                    stereo(sine(3200, 0.2), 1, 1), format_of("2.0", "2.0"));
    CHECK(error_db(excerpt(out[1], 0.05, 0.15), scaled(excerpt(out[0], 0.05, 0.15), -1)) < -50);
}

}  // namespace upmix::test
