#include "pipewire/rendezvous.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <random>

namespace upmix::pw {

TEST_CASE("the last stream of each cycle is found, in any order") {
    Rendezvous rendezvous;
    std::array<std::size_t, 3> order{0, 1, 2};
    for (const std::size_t member : order) {
        rendezvous.expect(member, true);
    }
    std::mt19937 random(1);
    for (std::uint64_t cycle = 1; cycle < 50; ++cycle) {
        std::ranges::shuffle(order, random);
        for (const std::size_t member : order) {
            REQUIRE(rendezvous.arrive(member, cycle) == (member == order.back()));
        }
    }
}

TEST_CASE("a stream that stalls costs one cycle, and is awaited again once it is back") {
    Rendezvous rendezvous;
    rendezvous.expect(0, true);
    rendezvous.expect(1, true);
    CHECK_FALSE(rendezvous.arrive(0, 1));
    CHECK(rendezvous.arrive(0, 2));
    CHECK(rendezvous.arrive(0, 3));
    CHECK_FALSE(rendezvous.arrive(1, 3));
    CHECK_FALSE(rendezvous.arrive(0, 4));
    CHECK(rendezvous.arrive(1, 4));
}

TEST_CASE("a stream that joins in mid-cycle is not awaited, unless all start together") {
    Rendezvous rendezvous;
    rendezvous.expect(0, true);
    rendezvous.expect(1, true);
    CHECK_FALSE(rendezvous.arrive(0, 1));
    CHECK(rendezvous.arrive(1, 1));
    CHECK_FALSE(rendezvous.arrive(0, 2));
    rendezvous.expect(2, true);
    CHECK(rendezvous.arrive(1, 2));

    for (const bool running : {false, true}) {
        for (const std::size_t member : {0, 1, 2}) {
            rendezvous.expect(member, running);
        }
    }
    CHECK_FALSE(rendezvous.arrive(0, 3));
    CHECK_FALSE(rendezvous.arrive(1, 3));
    CHECK(rendezvous.arrive(2, 3));
}

}  // namespace upmix::pw
