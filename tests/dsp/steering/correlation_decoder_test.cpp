#include "dsp/steering/correlation_decoder.hpp"

#include <doctest/doctest.h>

#include <random>

#include "dsp/core/fast_math.hpp"

namespace upmix::test {

TEST_CASE("front and back gains keep power, and so do direct and ambient") {
    std::mt19937 random(1);
    std::uniform_real_distribution<float> unit(0, 1);
    for (int trial = 0; trial < 1000; ++trial) {
        const float balance = 2 * unit(random) - 1;
        const float coherence = unit(random);
        const float correlation =
            coherence * std::sqrt(1 - squared(balance)) * (2 * unit(random) - 1);
        const HybridGains gains =
            hybrid_gains(balance, correlation, 1 - squared(coherence), unit(random));
        REQUIRE(squared(gains.front) + squared(gains.back) == doctest::Approx(1));
        REQUIRE(squared(gains.direct) + squared(gains.ambient) == doctest::Approx(1));
    }
}

TEST_CASE("the hybrid keeps sources in front, and sends room and anti-phase behind") {
    constexpr float least_front = 0.6F;
    CHECK(hybrid_gains(0, 1, 0, least_front).front == 1);  // centred
    CHECK(hybrid_gains(1, 0, 1, least_front).front == 1);  // hard-panned

    const HybridGains room = hybrid_gains(0, 0, 1, least_front);
    CHECK(room.front == least_front);
    CHECK(room.ambient == 1);

    const HybridGains encoded = hybrid_gains(0, -1, 0, least_front);
    CHECK(encoded.back == 1);
    CHECK(encoded.direct == 1);
}

}  // namespace upmix::test
