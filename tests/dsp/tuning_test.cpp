#include "dsp/tuning.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <random>

#include "tests/dsp/upmixer_fixtures.hpp"
#include "tests/support/scenes.hpp"

namespace upmix::test {

TEST_CASE("each tuning constant lies within its range") {
    Tuning tuning;
    for (const TuningConstant& constant : tuning_constants()) {
        CAPTURE(constant.name);
        CHECK(constant.member(tuning) >= constant.min);
        CHECK(constant.member(tuning) <= constant.max);
    }
}

TEST_CASE("a tuning reaches the sound, and any corner of the ranges keeps its level") {
    const Audio in = mixed(backing(0.4, 1), panned(talker(0.4, 2), 0));
    Upmixer shipped({}, {});
    const Audio expected = feed(shipped, in, 6);
    std::mt19937 random(1);
    for (int trial = 0; trial < 12; ++trial) {
        Tuning tuning;
        for (const TuningConstant& constant : tuning_constants()) {
            constant.member(tuning) = random() % 2 == 0 ? constant.min : constant.max;
        }
        Upmixer tuned({}, {}, tuning);
        const Audio out = feed(tuned, in, 6);
        CHECK(total_error_db(out, expected) > -40);
        CHECK(std::abs(ratio_db(energy(out), energy(expected))) < 2);
    }
}

}  // namespace upmix::test
