#include "dsp/transform/fractional_delay.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

#include "tests/support/hops.hpp"
#include "tests/support/measures.hpp"

namespace upmix::test {
namespace {

Signal late_tone(double hz, double frames) {
    Signal tone = silence(0.1);
    for (std::size_t n = 0; n < tone.size(); ++n) {
        tone[n] = static_cast<float>(
            std::sin(2 * std::numbers::pi * hz * (static_cast<double>(n) - frames) / default_rate));
    }
    return tone;
}

Signal through_delay(const Signal& signal, double frames) {
    constexpr std::size_t hop = 64;
    FractionalDelay delay(frames, hop, best_simd());
    return by_hops({signal}, hop, 1, [&](const Block& in, Block& out) {
        out = in;
        delay.process(out[0]);
    })[0];
}

}  // namespace

TEST_CASE("a fractional delay is near the ideal one up to 20 kHz") {
    for (const double frames : {7.5, 11.3, 15.5, 139.94, 1000.25}) {
        for (const double hz : {50, 3000, 12'000, 20'000}) {
            INFO(frames, " frames at ", hz, " Hz");
            CHECK(error_db(excerpt(through_delay(late_tone(hz, 0), frames), 0.05),
                           excerpt(late_tone(hz, frames), 0.05)) < (frames < 15 ? -25 : -55));
        }
    }
}

TEST_CASE("a whole delay is exact, and a very short one is rounded") {
    const Signal noise = white_noise(0.1, 1);
    CHECK(through_delay(noise, 480.001) == delayed(noise, 480));
    CHECK(through_delay(noise, 2.6) == delayed(noise, 3));
}

}  // namespace upmix::test
