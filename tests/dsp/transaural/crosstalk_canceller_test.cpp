#include <doctest/doctest.h>

#include "dsp/core/units.hpp"
#include "dsp/transaural/crosstalk_filters.hpp"
#include "dsp/transform/filter_design.hpp"
#include "tests/dsp/upmixer_fixtures.hpp"
#include "tests/support/scenes.hpp"

namespace upmix::test {
namespace {

Audio in_left_surround(const Signal& sound) {
    return padded({sound}, 6, index(Speaker::rear_left));
}

TEST_CASE("virtual surround leaves a voice as it is") {
    const Audio voice = panned(talker(1.5, 1), 0);
    CHECK(total_error_db(render(voice, {}, format_of("2.0", "virtual")), voice) < -60);
}

TEST_CASE("crosstalk filters ask for no more bass, and for little more of anything") {
    constexpr std::array spans_deg{10.0F, 25.0F, 40.0F, 65.0F, 90.0F};
    for (const int rate : {8'000, 44'100, 192'000}) {
        for (const auto& [near, far] :
             design_crosstalk_filters(Timing::choose(rate, Latency::normal), spans_deg)) {
            constexpr std::size_t size = 8'192;
            const FrequencyResponse to_near = frequency_response(near, size);
            const FrequencyResponse to_far = frequency_response(far, size);
            float bass = 0;
            float any = 0;
            for (std::size_t k = 0; k < to_near.size(); ++k) {
                const float gain = std::hypot(std::abs(to_near[k]), std::abs(to_far[k]));
                any = std::max(any, gain);
                bass = k * rate <= 200 * size ? any : bass;
            }
            CAPTURE(rate);
            CHECK(gain_to_db(bass) < 0.3);
            CHECK(gain_to_db(any) < 4.3);
        }
    }
}

TEST_CASE("with no strength, virtual surround is plain stereo") {
    Parameters parameters;
    parameters.transaural.strength = 0;
    const Signal noise = pink_noise(0.3, 1);
    CHECK(total_error_db(render(in_left_surround(noise), parameters, format_of("5.1", "virtual")),
                         stereo(noise, 1, 0)) < -100);
    const Audio band = backing(1, 2);
    CHECK(total_error_db(render(band, parameters, format_of("2.0", "virtual")), band) < -20);
}

TEST_CASE("the span and the strength glide to what a new upmixer plays, with no click") {
    const Format format = format_of("5.1", "virtual");
    const Audio tone = in_left_surround(sine(500, 0.3));
    Parameters parameters;
    parameters.transaural = {.span_deg = 75, .strength = 0.2F};
    Upmixer upmixer(format, parameters);
    const Audio before = feed(upmixer, tone, 2);
    parameters.transaural = {.span_deg = 23, .strength = 1};
    upmixer.set_parameters(parameters);
    const Audio after = feed(upmixer, tone, 2);

    CHECK(largest_kink(excerpt(in_sequence(before, after), 0.2)) < 1e-4);
    Upmixer fresh(format, parameters);
    CHECK(total_error_db(excerpt(after, 0.2), excerpt(feed(fresh, tone, 2), 0.2)) < -80);
}

TEST_CASE("with a subwoofer, virtual surround sends it the surrounds' bass too") {
    Parameters parameters;
    parameters.bass = {.crossover_hz = 150, .mode = BassMode::redirect};
    const Signal bass = sine(40, 0.5);
    const Audio out =
        excerpt(render(in_left_surround(bass), parameters, format_of("5.1", "virtual-2.1")), 0.25);
    const double played = energy(excerpt(bass, 0.25));
    CHECK(std::abs(ratio_db(energy(out[2]), played) + lfe_playback_db) < 0.5);
    CHECK(ratio_db(energy(out[0]) + energy(out[1]), played) < -40);
}

}  // namespace
}  // namespace upmix::test
