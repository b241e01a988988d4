#include "dsp/decorrelation/surround_decorrelator.hpp"

#include <doctest/doctest.h>

#include <array>
#include <cmath>

#include "tests/support/allocations.hpp"
#include "tests/support/hops.hpp"
#include "tests/support/measures.hpp"

namespace upmix::test {
namespace {

constexpr std::array every_decorrelator{Decorrelator::reverb, Decorrelator::chirp,
                                        Decorrelator::off};

struct DecorrelatorRig {
    Decorrelator method = Decorrelator::reverb;
    std::size_t pairs = 1;
    int rate = default_rate;
    float delay_ms = 12;
    Simd simd = best_simd();
    Latency latency = Latency::normal;

    [[nodiscard]] Timing timing() const { return Timing::choose(rate, latency); }
    [[nodiscard]] SurroundDecorrelator build() const {
        return {timing(), {.delay_ms = delay_ms, .decorrelator = method}, pairs, simd};
    }
    [[nodiscard]] Audio feed(SurroundDecorrelator& stage, const Audio& in) const {
        return by_hops(in, timing().hop, 2 * pairs,
                       [&](const Block& hop, Block& out) { stage.process(hop, out); });
    }
    /// Of the same signal on both sides.
    [[nodiscard]] Audio run(const Signal& in) const {
        SurroundDecorrelator stage = build();
        return feed(stage, {in, in});
    }
};

Signal with_room_for_a_tail(Signal signal, int rate = default_rate) {
    signal.resize(signal.size() + frames_in(0.15, rate));
    return signal;
}

}  // namespace

TEST_CASE("each surround has its input's power in every third octave") {
    for (const Decorrelator method : {Decorrelator::reverb, Decorrelator::chirp}) {
        for (const int rate : {8'000, 44'100, 96'000}) {
            const Signal in = with_room_for_a_tail(pink_noise(1.2, 1, rate), rate);
            const double top_hz = std::min(16'000.0, 0.45 * rate);
            const std::vector<double> expected = third_octaves_db(in, 200, top_hz, rate);
            for (const Signal& out : DecorrelatorRig{method, 2, rate}.run(in)) {
                const std::vector<double> levels = third_octaves_db(out, 200, top_hz, rate);
                for (std::size_t band = 0; band < levels.size(); ++band) {
                    CAPTURE(rate);
                    CAPTURE(band);
                    CHECK(std::abs(levels[band] - expected[band]) < 0.4);
                }
            }
        }
    }
}

TEST_CASE("four surrounds are uncorrelated with the input and with each other") {
    const Signal in = pink_noise(1.3, 2, default_rate, 160);
    for (const Decorrelator method : {Decorrelator::reverb, Decorrelator::chirp}) {
        Audio all = DecorrelatorRig{method, 2}.run(in);
        all.push_back(in);
        for (std::size_t a = 0; a < all.size(); ++a) {
            for (std::size_t b = 0; b < a; ++b) {
                CHECK(peak_correlation(all[a], all[b], frames_in(0.05)) < 0.35);
            }
        }
    }
}

TEST_CASE("the reverb decorrelates a held chord, which no fixed filter can") {
    constexpr int rate = 12'000;
    Signal chord = silence(5, rate);
    for (const double hz : {196.0, 247.0, 294.0, 440.0, 587.0}) {
        chord = mixed(chord, sine(hz, 5, 0.1F, rate));
    }
    const auto likeness = [&](Decorrelator method) {
        const Audio out = DecorrelatorRig{method, 1, rate}.run(chord);
        return std::max(peak_correlation(chord, out[0], frames_in(0.05, rate)),
                        peak_correlation(out[0], out[1], frames_in(0.05, rate)));
    };
    CHECK(likeness(Decorrelator::reverb) < 0.4);
    CHECK(likeness(Decorrelator::chirp) > 0.7);
}

TEST_CASE("the input and the reverb sum without colour") {
    const Signal in = with_room_for_a_tail(pink_noise(5, 3));
    const std::vector<double> alone = third_octaves_db(in, 200, 16'000);
    for (const Signal& out : DecorrelatorRig{}.run(in)) {
        const std::vector<double> sum = third_octaves_db(mixed(in, out), 200, 16'000);
        for (std::size_t band = 0; band < sum.size(); ++band) {
            CHECK(std::abs(sum[band] - alone[band] - 3) < 1);
        }
    }
}

TEST_CASE("the surround delay is right to the frame") {
    Signal click = silence(0.15);
    click[1000] = 1;
    for (const int rate : {8'000, 44'100, 48'000}) {
        for (const float delay_ms : {12.0F, 12.7F, 50.0F}) {
            const DecorrelatorRig plain{Decorrelator::off, 2, rate, delay_ms};
            const std::size_t frames = plain.timing().frames(delay_ms);
            CHECK(plain.build().delay() == frames);
            CHECK(plain.run(click) == Audio(4, delayed(click, frames)));
            // A lone click bypasses the reverb, which shows the bank's delay.
            const Audio out = DecorrelatorRig{Decorrelator::reverb, 1, rate, delay_ms}.run(click);
            CHECK(correlation(out[0], delayed(click, frames)) > 0.8);
        }
    }
    const Signal noise = white_noise(0.2, 4);
    const Signal early = DecorrelatorRig{Decorrelator::chirp}.run(noise)[0];
    const Signal late = DecorrelatorRig{Decorrelator::chirp, 1, default_rate, 22}.run(noise)[0];
    CHECK(error_db(late, delayed(early, frames_in(0.01))) < -100);
}

TEST_CASE("the surround delay is never less than the filter bank needs") {
    CHECK(DecorrelatorRig{Decorrelator::reverb, 1, 36'000}.build().delay() == 512);
}

TEST_CASE("each surround hears only its own side") {
    for (const Decorrelator method : every_decorrelator) {
        const DecorrelatorRig rig{method, 2};
        SurroundDecorrelator stage = rig.build();
        const Audio out = rig.feed(stage, stereo(white_noise(0.1, 5), 1, 0));
        CHECK(ratio_db(energy(out[1]) + energy(out[3]), std::min(energy(out[0]), energy(out[2]))) <
              -100);
    }
}

TEST_CASE("a decorrelator is the same at any level, hop and instruction set, and after reset") {
    const Signal in = with_room_for_a_tail(delayed(pink_noise(0.15, 6), 2000));
    for (const Decorrelator method : every_decorrelator) {
        DecorrelatorRig rig{method, 1, 44'100, 12, Simd::scalar};
        const Signal expected = rig.run(in)[1];
        CHECK(error_db(scaled(rig.run(scaled(in, 1e-4F))[1], 1e4F), expected) < -80);
        for (const Simd simd : supported_simd()) {
            rig.simd = simd;
            CHECK(error_db(rig.run(in)[1], expected) < -80);
        }
        rig.latency = Latency::low;
        SurroundDecorrelator stage = rig.build();
        CHECK(energy(rig.feed(stage, diffuse_noise(0.1, 7))) > 0);
        stage.reset();
        CHECK(error_db(rig.feed(stage, {in, in})[1], expected) < -80);
    }
}

TEST_CASE("a decorrelator never allocates") {
    for (const Decorrelator method : every_decorrelator) {
        const DecorrelatorRig rig{method, 2, 44'100};
        SurroundDecorrelator stage = rig.build();
        const Block in(2, rig.timing().hop);
        Block out(4, in.frames());
        CHECK(heap_calls_in([&] {
                  stage.process(in, out);
                  stage.reset();
              }) == 0);
    }
}

}  // namespace upmix::test
