#include <doctest/doctest.h>

#include <cmath>
#include <random>

#include "dsp/core/units.hpp"
#include "tests/dsp/upmixer_fixtures.hpp"

namespace upmix::test {
namespace {

// Never-upmixed surround reaches the limiter bit for bit.
Audio limited(const Audio& in, float ceiling_db = 0) {
    Parameters parameters;
    parameters.output.ceiling_db = ceiling_db;
    parameters.upmix_input = UpmixInput::never;
    return render(in, parameters, format_of("3.0", "3.0"));
}

}  // namespace

TEST_CASE("the limiter changes nothing up to its ceiling") {
    Audio in = unrelated_noise(3, 0.2, 1);
    in[0][1000] = 1;
    in[2][5000] = -1;
    CHECK(limited(in) == in);
}

TEST_CASE("the limiter lowers all channels alike, and never by clipping") {
    constexpr float pilot = 0.01F;
    std::mt19937 random(1);
    Audio in{white_noise(2, 1), silence(2), Signal(frames_in(2), pilot)};
    for (std::size_t at = 0; at < in[1].size(); at += 1 + random() % 3000) {
        in[1][at] = std::uniform_real_distribution<float>(-4, 4)(random);
    }
    in[0] = scaled(in[0], 8);
    for (const float ceiling_db : {0.0F, -12.0F}) {
        const Audio out = limited(in, ceiling_db);
        CHECK(total_peak(out) <= db_to_gain(ceiling_db));
        CHECK(total_peak(out) > 0.999F * db_to_gain(ceiling_db));
        Audio expected = in;
        for (Signal& channel : expected) {
            for (std::size_t n = 0; n < channel.size(); ++n) {
                channel[n] *= out[2][n] / pilot;
            }
        }
        CHECK(total_peak(mixed(out, expected, -1)) < 1e-5F);
    }
}

TEST_CASE("the limiter does not distort steady bass") {
    const Signal tone = sine(30, 0.6, 2);
    const Signal out = limited(padded({tone}, 3))[0];
    CHECK(error_db(excerpt(out, 0.2, 0.5), excerpt(scaled(tone, 0.5F), 0.2, 0.5)) < -80);
}

TEST_CASE("after a peak the limiter reports it, and returns to exactly no effect") {
    Audio in = unrelated_noise(3, 0.5, 1);
    in[1][2000] = 4;
    CHECK(excerpt(limited(in), 0.3) == excerpt(in, 0.3));

    Upmixer upmixer(format_of("3.0", "3.0"), {});
    static_cast<void>(feed(upmixer, in, 3));
    CHECK(upmixer.take_limiter_gain() == doctest::Approx(0.25));
    CHECK(upmixer.take_limiter_gain() == 1);
}

}  // namespace upmix::test
