#include "dsp/analysis/smoothed_powers.hpp"

#include <doctest/doctest.h>

namespace upmix::test {

TEST_CASE("the integrator forgets at an event, and then lengthens its memory again") {
    SmoothedPowers integrator(1, {.rise = 16, .fall = 20}, best_simd());
    StereoPowers frame(1);
    const auto frames_held_after = [&](int frames, float power) {
        frame.sum[0] = power;
        for (int n = 0; n < frames; ++n) {
            integrator.add(frame, 0.9F);
        }
        return integrator.frames()[0];
    };
    const float steady = frames_held_after(100, 1);
    CHECK(steady > 8);
    CHECK(frames_held_after(1, 1000) < 1.1);
    CHECK(frames_held_after(3, 1000) > 3);
    CHECK(frames_held_after(100, 1000) == doctest::Approx(steady));
    CHECK(frames_held_after(1, 0.01F) < 1.1);
}

}  // namespace upmix::test
