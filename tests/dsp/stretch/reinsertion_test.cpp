#include "dsp/stretch/reinsertion.hpp"

#include <doctest/doctest.h>

#include "tests/support/signals.hpp"

namespace upmix::test {

TEST_CASE("an attack goes back where it is in phase with the steady sound") {
    const Signal note = sine(500, 0.1);
    Attack attack{{1000, 1400}, 960, Block(1, 600)};
    std::copy_n(&note[960], 600, attack.samples[0].begin());
    Tape tape(1, 0);

    SUBCASE("on time over silence, and unchanged") {
        CHECK(reinsert(attack, tape, 2000, default_rate) == 2000);
        CHECK(std::ranges::equal(tape.at(0, 1960, 600), attack.samples[0]));
    }
    SUBCASE("late if the note is late") {
        std::ranges::copy(delayed(note, 30), tape.at(0, 0, std::ssize(note)).begin());
        CHECK(std::abs(reinsert(attack, tape, 1000, default_rate) - 1030) <= 1);
    }
}

}  // namespace upmix::test
