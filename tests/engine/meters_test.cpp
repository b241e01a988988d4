#include "engine/meters.hpp"

#include <doctest/doctest.h>

#include <limits>

namespace upmix {
namespace {

/// A tenth of a second at a constant level.
void meter_block(Meters& meters, float level, float busy_s = 0, float limiter_gain = 1) {
    std::vector<float> samples(4800, level);
    const std::array<const float*, 1> in{samples.data()};
    const std::array<float*, 2> out{nullptr, samples.data()};
    meters.update({in, out, samples.size()}, 48'000, {.limiter_gain = limiter_gain}, busy_s);
}

}  // namespace

TEST_CASE("a level jumps to the peak and falls by 40 dB a second") {
    Meters meters;
    meter_block(meters, -0.1F, 0, 0.5F);
    CHECK(meters.input_db(0) == doctest::Approx(-20));
    CHECK(meters.output_db(0) == Meters::silence_db);
    CHECK(meters.limiter_reduction_db() == doctest::Approx(6.02).epsilon(0.01));
    meter_block(meters, 0);
    CHECK(meters.output_db(1) == doctest::Approx(-24));
    meters.clear();
    CHECK(meters.output_db(1) == Meters::silence_db);
}

TEST_CASE("the lowering of the background shows as it is, and ends with the audio") {
    Meters meters;
    meters.update({{}, {}, 480}, 48'000, {.ducking_db = 7}, 0);
    CHECK(meters.ducking_db() == 7);
    meters.clear();
    CHECK(meters.ducking_db() == 0);
}

TEST_CASE("input that is not finite does not stick in a meter") {
    Meters meters;
    meter_block(meters, std::numeric_limits<float>::infinity());
    meter_block(meters, std::numeric_limits<float>::quiet_NaN());
    for (int block = 0; block < 11; ++block) {
        meter_block(meters, 0.1F);
    }
    CHECK(meters.input_db(0) == doctest::Approx(-20));
}

TEST_CASE("the load is a share of real time, and a block that takes longer is an overrun") {
    Meters meters;
    for (int block = 0; block < 100; ++block) {
        meter_block(meters, 0, 0.025F);
    }
    CHECK(meters.load() == doctest::Approx(0.25).epsilon(0.01));
    CHECK(meters.overruns() == 0);
    meter_block(meters, 0, 0.11F);
    CHECK(meters.overruns() == 1);
}

}  // namespace upmix
