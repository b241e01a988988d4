#include "dsp/decorrelation/subband_reverb.hpp"

#include <doctest/doctest.h>

#include <cmath>

#include "tests/support/hops.hpp"
#include "tests/support/measures.hpp"

namespace upmix::test {
namespace {

/// Without the bank's delay.
template <typename Stage>
Signal in_subbands(Signal in, const Stage& stage) {
    const Timing timing = Timing::choose(default_rate, Latency::normal);
    const auto delay = static_cast<std::ptrdiff_t>(qmf_delay(timing.slot));
    QmfAnalyser analyser(timing.slot, timing.hop, best_simd());
    QmfSynthesiser synthesiser(timing.slot, best_simd());
    Subbands dry(timing.hop / timing.slot, timing.slot);
    Subbands wet = dry;
    in.resize(in.size() + delay);
    const Signal out = by_hops({in}, timing.hop, 1, [&](const Block& hop, Block& result) {
        analyser.process(hop[0], dry);
        stage(dry, wet);
        synthesiser.process(wet, result[0]);
    })[0];
    return {out.begin() + delay, out.end()};
}

Signal reverberated(const Signal& in, std::size_t voice, Attacks attacks = Attacks::bypass) {
    SubbandReverb reverb(Timing::choose(default_rate, Latency::normal), voice, attacks,
                         best_simd());
    return in_subbands(in, [&](const Subbands& dry, Subbands& wet) { reverb.process(dry, wet); });
}

}  // namespace

TEST_CASE("an attack is kept out of the reverb") {
    Signal in = scaled(white_noise(0.4, 1), 0.01F);
    in[frames_in(0.2)] = 1;
    for (std::size_t voice = 0; voice < SubbandReverb::voice_count; ++voice) {
        CHECK(ratio_db(energy(reverberated(in, voice, Attacks::drop)), 1) < -12);
        const Signal passed = reverberated(in, voice, Attacks::bypass);
        CHECK(std::abs(ratio_db(energy(passed), 1)) < 0.5);
        CHECK(ratio_db(energy(excerpt(passed, 0.203)), 1) < -12);
    }
}

TEST_CASE("the reverb's tail ends soon after the sound") {
    Signal in = pink_noise(0.3, 2);
    in.resize(frames_in(0.4));
    for (std::size_t voice = 0; voice < SubbandReverb::voice_count; ++voice) {
        const Signal out = reverberated(in, voice);
        const double steady = energy(excerpt(out, 0.1, 0.3)) / 10;
        CHECK(ratio_db(energy(excerpt(out, 0.34, 0.36)), steady) < -40);
    }
}

TEST_CASE("the ducker leaves steady sounds alone") {
    for (const Signal& in : {pink_noise(0.6, 3), mixed(sine(220, 0.6), sine(330, 0.6))}) {
        Ducker ducker(Timing::choose(default_rate, Latency::normal), Attacks::drop, best_simd());
        const Signal out = in_subbands(in, [&](const Subbands& dry, Subbands& wet) {
            ducker.duck_attacks(dry, wet);
            ducker.duck_tail(dry, wet);
        });
        CHECK(error_db(excerpt(out, 0.1, 0.5), excerpt(in, 0.1, 0.5)) < -50);
    }
}

TEST_CASE("the reverb's modulation neither pumps a tone nor adds others to it") {
    for (const double hz : {50.0, 370.0, 1'000.0}) {
        const Signal in = sine(hz, 2);
        const Signal out = reverberated(in, 0);
        for (int tenth = 3; tenth < 19; ++tenth) {
            const double from = tenth / 10.0;
            CHECK(std::abs(ratio_db(energy(excerpt(out, from, from + 0.1)),
                                    energy(excerpt(in, from, from + 0.1)))) < 1.5);
        }
        CHECK(peak_correlation(excerpt(out, 1, 1.05), excerpt(in, 1, 1.05), 0) > 0.95);
    }
}

}  // namespace upmix::test
