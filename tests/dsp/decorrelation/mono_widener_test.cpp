#include "dsp/decorrelation/mono_widener.hpp"

#include <doctest/doctest.h>

#include <cmath>

#include "tests/support/allocations.hpp"
#include "tests/support/hops.hpp"
#include "tests/support/measures.hpp"

namespace upmix::test {
namespace {

const Timing widener_timing = Timing::choose(default_rate, Latency::normal);

Audio through_widener(MonoWidener& widener, const Audio& in,
                      const Timing& timing = widener_timing) {
    return by_hops(in, timing.hop, 2, [&](const Block& hop, Block& out) {
        out = hop;
        widener.process(out);
    });
}

Audio widened(const Audio& in, float width, int rate = default_rate, Simd simd = best_simd()) {
    const Timing timing = Timing::choose(rate, Latency::normal);
    MonoWidener widener(timing, width, simd);
    return through_widener(widener, in, timing);
}

Signal side_of(const Audio& audio) {
    return mixed(audio[0], audio[1], -1);
}

}  // namespace

TEST_CASE("mono noise is widened to the chosen coherence, at the same power") {
    for (const int rate : {8'000, 48'000, 96'000}) {
        const Audio in = panned(pink_noise(1.5, 1, rate), 0);
        for (const float width : {0.3F, 0.7F, 1.0F}) {
            const Audio out = widened(in, width, rate);
            CHECK(std::abs(correlation(out[0], out[1]) - (1 - width)) < 0.06);
            CHECK(std::abs(ratio_db(energy(out), energy(in))) < 0.3);
        }
    }
}

TEST_CASE("the widened mono sum is the input's, on time and uncoloured") {
    const Signal in = pink_noise(1, 2);
    const Audio out = excerpt(widened({in, in}, 1), 0.1);
    CHECK(error_db(mixed(out[0], out[1]), scaled(excerpt(in, 0.1), std::sqrt(2.0F))) < -80);
}

TEST_CASE("the widener leaves wide material alone") {
    const Signal noise = pink_noise(1, 3);
    for (const Audio& in : {diffuse_noise(1, 4), stereo(noise, 1, 0), stereo(noise, 1, -1)}) {
        CHECK(ratio_db(energy(mixed(widened(in, 1), in, -1)), energy(in)) < -20);
    }
    const Audio mono{noise, noise};
    CHECK(widened(mono, 0) == mono);
}

TEST_CASE("only the narrow bands are widened") {
    const Audio in = mixed(panned(sine(2'000, 1), 0), stereo(sine(250, 1), 1, 0));
    const std::vector<double> before = third_octaves_db(side_of(in), 220, 2'300);
    const Audio out = widened(in, 1);
    const std::vector<double> right = third_octaves_db(out[1], 220, 2'300);
    const std::vector<double> side = third_octaves_db(side_of(out), 220, 2'300);
    CHECK(right.front() < before.front() - 30);
    CHECK(side.back() > before.front() - 2);
}

TEST_CASE("the widener's parameters change at a transient") {
    // Only 6 dB louder, so that means across the border would stay narrow for long.
    Signal hit = scaled(white_noise(0.7, 6), 2);
    std::fill_n(hit.begin(), frames_in(0.5), 0.0F);
    hit[frames_in(0.5)] = 3;
    Signal mono = white_noise(0.5, 5);
    mono.resize(hit.size());
    const Audio out = excerpt(widened({mixed(mono, hit), mono}, 1), 0.55, 0.65);
    CHECK(ratio_db(energy(out[1]), energy(out[0])) < -20);
}

TEST_CASE("a change of width glides") {
    MonoWidener widener(widener_timing, 0, best_simd());
    const Signal tone = sine(200, 1);
    std::size_t hops = 0;
    const Audio out =
        by_hops({tone, tone}, widener_timing.hop, 2, [&](const Block& in, Block& hop) {
            widener.set_width(++hops / 20 % 2 == 0 ? 0 : 1);
            hop = in;
            widener.process(hop);
        });
    CHECK(ratio_db(energy(side_of(out)), energy(tone)) > -6);
    // A click stands out in the second difference, where the tone is down by 63 dB.
    const Signal slope = mixed(out[0], delayed(out[0], 1), -1);
    CHECK(peak(excerpt(mixed(slope, delayed(slope, 1), -1), 0.1)) < 3e-4F);
}

TEST_CASE("the widener is the same at any level and instruction set, and after reset") {
    const Audio in = mixed(panned(pink_noise(0.3, 7), 2), diffuse_noise(0.3, 8), 0.3F);
    const Signal expected = widened(in, 0.8F, default_rate, Simd::scalar)[0];
    CHECK(error_db(scaled(widened(scaled(in, 1e-4F), 0.8F)[0], 1e4F), expected) < -70);
    for (const Simd simd : supported_simd()) {
        MonoWidener widener(widener_timing, 0.8F, simd);
        CHECK(error_db(through_widener(widener, in)[0], expected) < -70);
        Block hop(2, widener_timing.hop);
        CHECK(heap_calls_in([&] {
                  widener.process(hop);
                  widener.reset();
              }) == 0);
        CHECK(error_db(through_widener(widener, in)[0], expected) < -70);
    }
}

}  // namespace upmix::test
