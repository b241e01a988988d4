#include "dsp/downmix/comb_free_downmix.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "dsp/core/units.hpp"
#include "dsp/downmix/downmix_gains.hpp"
#include "dsp/transform/stft.hpp"
#include "tests/support/measures.hpp"

namespace upmix::test {
namespace {

constexpr DownmixParameters passive_sum{.method = DownmixMethod::passive};

/// The cascade of all `signals`, aligned with them.
Signal downmixed(Audio signals, const DownmixParameters& parameters = {}, Simd simd = best_simd()) {
    const Timing timing = Timing::choose(default_rate, Latency::normal);
    const std::size_t hop = timing.hop;
    const std::size_t length = signals[0].size();
    std::vector<StftAnalyser> analysers;
    std::vector<CombFreeDownmix> stages;
    for (Signal& signal : signals) {
        signal.resize(length + 2 * hop);
        analysers.emplace_back(hop, simd);
        stages.emplace_back(timing, timing.bins(), parameters, simd);
    }
    StftSynthesiser synthesiser(hop, simd);
    SpectrumPair mix(timing.bins());
    SpectrumPair next(timing.bins());
    Signal out(length + 2 * hop);
    Signal unused(hop);
    const Signal nothing(hop);
    for (std::size_t at = 0; at < length + hop; at += hop) {
        analysers[0].process({&signals[0][at], hop}, nothing, mix);
        for (std::size_t i = 1; i < signals.size(); ++i) {
            analysers[i].process({&signals[i][at], hop}, nothing, next);
            stages[i].process(mix.left, next.left, mix.left);
        }
        synthesiser.process(mix, {&out[at], hop}, unused);
    }
    return {&out[hop], &out[hop + length]};
}

/// How far apart the most and the least amplified third octaves are.
double comb_depth_db(const Signal& mix, const Signal& source) {
    std::vector<double> gains = third_octaves_db(mix, 100, 16'000);
    std::ranges::transform(gains, third_octaves_db(source, 100, 16'000), gains.begin(),
                           std::minus<>());
    return std::ranges::max(gains) - std::ranges::min(gains);
}

}  // namespace

TEST_CASE("noise and its copy 26 samples late mix flat, where a plain sum has notches") {
    const Signal noise = white_noise(1, 1);
    const Audio spaced{noise, delayed(noise, 26)};
    CHECK(comb_depth_db(downmixed(spaced), noise) < 0.5);
    CHECK(comb_depth_db(downmixed(spaced, passive_sum), noise) > 15);
    // Nor is there a notch too narrow for third octaves: the mix is the first signal, louder.
    CHECK(error_db(downmixed(spaced), scaled(noise, sqrt2)) < -20);
}

TEST_CASE("the downmix has the energy of both signals at any correlation") {
    const Signal common = pink_noise(1, 1);
    const Signal own = pink_noise(1, 2);
    for (const float alike : {-1.0F, -0.8F, -0.4F, 0.0F, 0.4F, 0.8F, 1.0F}) {
        for (const float level : {0.1F, 1.0F, 2.0F, 10.0F}) {
            const Signal second = mixed(scaled(common, alike), own, std::sqrt(1 - alike * alike));
            const Audio both{common, scaled(second, level)};
            CAPTURE(alike);
            CAPTURE(level);
            CHECK(std::abs(ratio_db(energy(downmixed(both)), energy(both))) < 1);
        }
    }
}

TEST_CASE("identical and anti-phase signals give the same clean mix") {
    const Signal noise = pink_noise(0.5, 1);
    const Signal expected = scaled(noise, sqrt2);
    CHECK(error_db(downmixed(stereo(noise, 1, 1)), expected) < -60);
    CHECK(error_db(downmixed(stereo(noise, 1, -1)), expected) < -60);
    CHECK(error_db(downmixed(stereo(noise, 1, 1), passive_sum), expected) < -100);
}

TEST_CASE("unrelated signals are simply added") {
    const Audio both = diffuse_noise(1.5, 1);
    CHECK(error_db(excerpt(downmixed(both), 0.5), excerpt(mixed(both[0], both[1]), 0.5)) < -18);
}

TEST_CASE("downmix.unrelated_db scales what the first signal does not predict, at equal energy") {
    const Signal first = white_noise(1.5, 1);
    const Signal own = scaled(white_noise(1.5, 2), 0.5F);
    const Audio both{first, mixed(own, first, 0.3F)};
    const auto own_level_db = [&](const Signal& mix) {
        return ratio_db(squared(static_cast<float>(correlation(mix, own))) * energy(mix),
                        energy(own));
    };
    const double plain_db = own_level_db(downmixed(both));
    for (const float gain_db : {-9.0F, 3.0F}) {
        const Signal mix = downmixed(both, {.unrelated_db = gain_db});
        CHECK(std::abs(own_level_db(mix) - plain_db - gain_db) < 1.5);
        CHECK(std::abs(ratio_db(energy(mix), energy(both))) < 0.3);
    }
    CHECK(error_db(downmixed(stereo(first, 0, 1), {.unrelated_db = -12}), first) < -100);
}

TEST_CASE("the logistic weighting changes the mix of half-alike signals, and keeps it flat") {
    const DownmixParameters logistic{.weighting = DownmixWeighting::logistic};
    const Signal noise = white_noise(1, 1);
    const Audio both{noise, mixed(delayed(noise, 26), white_noise(1, 2), 0.8F)};
    const Signal mix = downmixed(both, logistic);
    CHECK(comb_depth_db(mix, noise) < 2);
    CHECK(std::abs(ratio_db(energy(mix), energy(both))) < 0.3);
    CHECK(error_db(mix, downmixed(both)) > -55);

    CHECK(downmix::logistic_weight(0) > 0.99F);
    CHECK(downmix::logistic_weight(0.5F) == doctest::Approx(0.5).epsilon(1e-3));
    CHECK(downmix::logistic_weight(1) < 0.01F);
}

TEST_CASE("beside silence, either signal passes the downmix untouched") {
    const Signal noise = pink_noise(0.5, 1);
    CHECK(error_db(downmixed(stereo(noise, 0, 1)), noise) < -100);
    CHECK(error_db(downmixed(stereo(noise, 1, 0)), noise) < -100);
    CHECK(peak(downmixed(stereo(noise, 0, 0))) == 0);
}

TEST_CASE("a reference that fades or stops neither blows up nor drops the other signal") {
    const Signal steady = white_noise(1.5, 1);
    for (const Signal& source : {steady, scaled(steady, -1), white_noise(1.5, 2)}) {
        for (const float fade_db_per_s : {60.0F, 1e5F}) {
            Signal fading = source;
            for (std::size_t n = frames_in(0.3); n < fading.size(); ++n) {
                const float seconds = static_cast<float>(n - frames_in(0.3)) / default_rate;
                fading[n] *= db_to_gain(-fade_db_per_s * seconds);
            }
            const Audio both{fading, steady};
            const Signal mix = downmixed(both);
            for (int step = 2; step < 15; ++step) {
                const double from = step / 10.0;
                CAPTURE(from);
                CHECK(std::abs(ratio_db(energy(excerpt(mix, from, from + 0.1)),
                                        energy(excerpt(both, from, from + 0.1)))) < 2);
            }
            CHECK(error_db(excerpt(mix, 1.3), excerpt(steady, 1.3)) < -20);
        }
    }
}

TEST_CASE("a cascade of downmixes keeps three spaced copies flat") {
    const Signal noise = white_noise(1, 1);
    const Audio copies{noise, delayed(noise, 26), scaled(delayed(noise, 11), -1)};
    const Signal mix = downmixed(copies);
    CHECK(comb_depth_db(mix, noise) < 0.5);
    CHECK(std::abs(ratio_db(energy(mix), energy(copies))) < 0.3);
}

TEST_CASE("the downmix's gains follow the patent's equations") {
    // X2 = 0.6 X1 + U, where X1 and X2 are equally strong.
    const downmix::Pair pair{0.5F, 0.5F, {0.3F, 0}};
    REQUIRE(pair.coherence() == doctest::Approx(0.6));

    SUBCASE("cancellation subtracts the prediction (3), and (33) restores the energy") {
        const downmix::Weights mix = downmix::mix_around_first(pair, 0.6F, 1);
        CHECK(mix.second.re / pair.first == doctest::Approx(1));
        CHECK(mix.first.re / pair.first == doctest::Approx(std::sqrt(2 - 0.64) - 0.6));
        CHECK(mix.power(pair) / (pair.first * pair.first) == doctest::Approx(1));
    }
    SUBCASE("suppression keeps the unpredictable share of the power (11)") {
        CHECK(downmix::mix_around_first(pair, 0.6F, 0).second.re / pair.first ==
              doctest::Approx(0.64));
    }
    SUBCASE("their blend lies between (18)") {
        CHECK(downmix::suppression(0.6F, 0.4F) == doctest::Approx(1 / (1 + 0.36 * 0.36 / 0.64)));
    }
}

TEST_CASE("the downmix's gains are bounded and keep power for any statistics") {
    std::mt19937 random(1);
    std::uniform_real_distribution<float> unit;
    for (int trial = 0; trial < 2000; ++trial) {
        const float first = 1 / (1 + db_to_gain(200 * unit(random) - 100));
        const float cross = std::min(1.2F * unit(random), 1.0F) * std::sqrt(first * (1 - first));
        const float angle = 2 * pi * unit(random);
        const downmix::Pair pair{
            first, 1 - first, {cross * std::cos(angle), cross * std::sin(angle)}};
        const float coherence = pair.coherence();
        const downmix::Weights mix =
            downmix::comb_free_mix(pair, trial % 2 == 0 ? downmix::linear_weight(coherence)
                                                        : downmix::logistic_weight(coherence));
        REQUIRE(mix.power(pair) == doctest::Approx(1).epsilon(1e-3));
        REQUIRE(std::max(mix.first.power(), mix.second.power()) < 2);

        const downmix::Weights scaled_mix =
            downmix::with_unrelated_gain(mix, pair, db_to_gain(18 * unit(random) - 12));
        REQUIRE(scaled_mix.power(pair) == doctest::Approx(1).epsilon(1e-3));
        REQUIRE(std::max(scaled_mix.first.power(), scaled_mix.second.power()) < 16);
    }
}

TEST_CASE("a downmix of the lowest bins leaves the others alone") {
    const Timing timing = Timing::choose(default_rate, Latency::normal);
    SpectrumPair in(timing.bins());
    std::ranges::fill(in.left.re, 1.0F);
    std::ranges::fill(in.right.re, -1.0F);
    Spectrum mix(timing.bins());
    CombFreeDownmix(timing, 8, DownmixParameters{}, best_simd()).process(in.left, in.right, mix);
    CHECK(mix.re[7] == doctest::Approx(sqrt2));
    CHECK(peak(std::span(mix.re).subspan(8)) == 0);
}

TEST_CASE("each SIMD variant of the downmix matches scalar") {
    const Audio both = mixed(diffuse_noise(0.2, 1), stereo(pink_noise(0.2, 2), 1, 0.7F));
    const Signal expected = downmixed(both, {}, Simd::scalar);
    for (const Simd simd : supported_simd()) {
        CHECK(error_db(downmixed(both, {}, simd), expected) < -90);
    }
}

}  // namespace upmix::test
