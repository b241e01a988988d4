#include <doctest/doctest.h>

#include "dsp/core/units.hpp"
#include "tests/dsp/upmixer_fixtures.hpp"

namespace upmix::test {

TEST_CASE("each speaker has its own trim, polarity and distance") {
    const Audio in = unrelated_noise(6, 0.2, 1);
    Parameters parameters;
    const auto speaker = [&](Speaker which) -> auto& {
        return parameters.speakers[index(which)];
    };
    parameters.output.gain_db = -3;
    speaker(Speaker::front_left).distance_m = 4;
    speaker(Speaker::front_right).trim_db = 5;
    speaker(Speaker::lfe).invert = true;
    speaker(Speaker::side_left).distance_m = 4 - 3.43F;
    speaker(Speaker::rear_left).distance_m = 10;  // not in this layout

    Audio expected = scaled(in, db_to_gain(-3));
    expected[1] = scaled(expected[1], db_to_gain(5));
    expected[3] = scaled(expected[3], -1);
    expected[4] = delayed(expected[4], frames_in(0.01));
    CHECK(total_error_db(render(in, parameters, format_of("5.1", "5.1(side)")), expected) < -120);
}

TEST_CASE("a distance is kept to a fraction of a frame") {
    Parameters parameters;
    parameters.speakers[index(Speaker::front_left)].distance_m = 3;
    parameters.speakers[index(Speaker::front_right)].distance_m = 3 - 343 * 22.5F / default_rate;
    // 22.5 frames are one and a half cycles of this tone.
    const Audio out = excerpt(
        render(stereo(sine(3200, 0.2), 1, 1), parameters, format_of("2.0", "2.0")), 0.05, 0.15);
    CHECK(error_db(out[1], scaled(out[0], -1)) < -55);
}

TEST_CASE("the keep-alive survives 16 bits, and has nothing in the audible band") {
    const Audio quiet(2, silence(1));
    Parameters parameters;
    CHECK(total_peak(render(quiet, parameters)) == 0);
    parameters.output.keep_alive = true;
    for (const Signal& channel : render(quiet, parameters)) {
        CHECK(peak(channel) > 1.5F / 32'768);
        CHECK(gain_to_db(peak(channel)) < -80);
        // A delay of 0.1 ms changes a tone of 16 Hz by 1%, and higher ones by more.
        CHECK(error_db(excerpt(delayed(channel, 5), 0.1), excerpt(channel, 0.1)) < -40);
    }
}

}  // namespace upmix::test
