#include "dsp/stretch/time_map.hpp"

#include <doctest/doctest.h>

#include <random>

namespace upmix::test {

TEST_CASE("time runs at its own speed through an attack, and catches up between attacks") {
    for (const double stretch : {0.5, 2.0}) {
        TimeMap map(stretch, 1000);
        map.add_attack(50'000, 500);
        const FrameIndex due = map.to_output(50'000);
        CHECK(map.look_up(map.to_output(25'000)).input == 25'000);
        const TimeMap::Place before = map.look_up(due - 900);
        CHECK(before.input == 50'000 - 900);
        CHECK(before.attack == 50'000);
        CHECK(map.look_up(due + 1400).input == 51'400);
        CHECK(map.look_up(map.to_output(75'000)).input == 75'000);
    }
}

TEST_CASE("time never runs backwards, however attacks crowd") {
    std::mt19937 random(2);
    for (const double stretch : {1.0 / 16, 0.4, 1.0, 3.0, 16.0}) {
        TimeMap map(stretch, 1000);
        FrameIndex onset = 0;
        for (int n = 0; n < 50; ++n) {
            map.add_attack(onset, static_cast<FrameIndex>(random() % 3000));
            onset += 600 + static_cast<FrameIndex>(random() % (n % 4 == 0 ? 40'000 : 2000));
        }
        map.add_end(onset);
        FrameIndex last = -1000;
        bool forwards = true;
        for (FrameIndex output = -640; output < map.to_output(onset) + 640; output += 64) {
            const FrameIndex input = map.look_up(output).input;
            forwards = forwards && input >= last;
            last = input;
        }
        CHECK(forwards);
    }
}

}  // namespace upmix::test
