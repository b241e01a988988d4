#include "dsp/dynamics/loudness_meter.hpp"

#include <doctest/doctest.h>

#include <cmath>

#include "tests/support/hops.hpp"

namespace upmix::test {
namespace {

/// Of a full-scale sine in one speaker of 5.1.
float sine_lufs(double hz, Speaker speaker, int rate = default_rate) {
    const Layout& layout = layout_named("5.1");
    const Timing timing = Timing::choose(rate, Latency::high);
    Audio in(layout.size(), silence(2, rate));
    in[*layout.channel_of(speaker)] = sine(hz, 2, 1, rate);
    LoudnessMeter meter(timing, layout, best_simd());
    float sum = 0;
    (void)by_hops(in, timing.hop, 1,
                  [&](const Block& hop, Block& /*out*/) { sum += meter.process(hop).mains; });
    return loudness_lufs(sum * timing.hop_ms() / 2000);
}

}  // namespace

TEST_CASE("a full-scale sine of 997 Hz reads -3.01 LUFS at any rate, as BS.1770 requires") {
    for (const int rate : {44'100, 48'000, 192'000}) {
        CHECK(std::abs(sine_lufs(997, Speaker::centre, rate) + 3.01) < 0.05);
    }
}

TEST_CASE("loudness counts treble and surrounds more, deep bass less and the LFE channel not") {
    const float reference = sine_lufs(997, Speaker::front_left);
    CHECK(std::abs(sine_lufs(10'000, Speaker::front_left) - reference - 3.35) < 0.1);
    CHECK(std::abs(sine_lufs(38.1, Speaker::front_left) - reference + 6.67) < 0.1);
    CHECK(std::abs(sine_lufs(997, Speaker::rear_left) - reference - 1.5) < 0.05);
    CHECK(sine_lufs(60, Speaker::lfe) < -200);
}

}  // namespace upmix::test
