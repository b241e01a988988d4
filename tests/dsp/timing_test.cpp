#include "dsp/timing.hpp"

#include <doctest/doctest.h>

#include <stdexcept>
#include <utility>

namespace upmix::test {

TEST_CASE("every rate keeps each latency mode's limit, and uses most of it") {
    for (int rate = min_sample_rate; rate <= max_sample_rate; rate += 50) {
        for (const auto& [mode, limit_ms] :
             {std::pair{Latency::low, 13.0}, {Latency::normal, 24.0}, {Latency::high, 90.0}}) {
            const Timing timing = Timing::choose(rate, mode);
            const double latency_ms = 1000.0 * static_cast<double>(timing.latency()) / rate;
            REQUIRE(latency_ms <= limit_ms);
            REQUIRE(latency_ms > 0.7 * limit_ms);
            REQUIRE(timing.hop % timing.slot == 0);
        }
    }
}

TEST_CASE("the QMF bank has 64 bands at 44.1 and 48 kHz") {
    CHECK(Timing::choose(44'100, Latency::normal).slot == 64);
    CHECK(Timing::choose(48'000, Latency::normal).slot == 64);
}

TEST_CASE("a rate past the limits is refused") {
    CHECK_THROWS_AS((void)Timing::choose(7'999, Latency::normal), std::invalid_argument);
    CHECK_THROWS_AS((void)Timing::choose(192'001, Latency::normal), std::invalid_argument);
}

}  // namespace upmix::test
