#include "dsp/transients/transient_splitter.hpp"

#include <doctest/doctest.h>

#include <array>
#include <cmath>

#include "tests/dsp/stretch/scenes.hpp"
#include "tests/support/hops.hpp"
#include "tests/support/measures.hpp"
#include "tests/support/render.hpp"
#include "tests/support/scenes.hpp"

namespace upmix::test {
namespace {

constexpr std::array hit_times_s{0.3, 0.517, 0.7713, 1.05};

Signal lone_clicks() {
    Signal clicks = silence(1.3);
    for (const double time : hit_times_s) {
        clicks[frames_in(time)] = 0.5F;
    }
    return clicks;
}

Process on_stereo_with_attack_gain(float gain_db) {
    Parameters parameters;
    parameters.transients.gain_db = gain_db;
    return [=](const Audio& input) { return render(input, parameters, format_of("2.0", "2.0")); };
}

double pre_echo_db(bool protect) {
    Parameters parameters;
    parameters.transients.protect = protect;
    const Followed out([&](const Audio& input) { return render(input, parameters); },
                       panned(lone_clicks(), 0), scaled(diffuse_noise(1.3, 1), 0.25F));
    double early = 0;
    for (const double time : hit_times_s) {
        early += energy(excerpt(out.part, time - 0.05, time - 0.002));
    }
    return ratio_db(early, energy(out.part));
}

}  // namespace

TEST_CASE("castanets are lifted off a pitch pipe, which plays on through them") {
    const Timing timing = Timing::choose(default_rate, Latency::normal);
    const Signal hits = castanets(1.3, hit_times_s);
    const Signal pipe = pitch_pipe(1.3);
    for (const Simd simd : supported_simd()) {
        TransientSplitter splitter(timing, simd);
        const Signal lifted = by_hops(
            stereo(mixed(pipe, hits), 1, 1), timing.hop, 1, [&](const Block& in, Block& out) {
                (void)splitter.process(in);
                std::ranges::copy(splitter.attacks()[0].first(timing.hop), out[0].begin());
            })[0];
        CHECK(error_db(excerpt(lifted, 0.2), excerpt(delayed(hits, timing.hop), 0.2)) < -10);
    }
}

TEST_CASE("weighted noise fills the dip that an attack leaves in the background") {
    const Timing timing = Timing::choose(default_rate, Latency::normal);
    const Signal noise = scaled(white_noise(1.3, 1), 0.1F);
    const Signal hits = castanets(1.3, hit_times_s, 0.004);
    // What is left during each hit, end to end.
    const auto under_hits = [](const Signal& signal) {
        Signal joined;
        for (const double time : hit_times_s) {
            const Signal part = excerpt(signal, time + 0.001, time + 0.007);
            joined.insert(joined.end(), part.begin(), part.end());
        }
        return joined;
    };
    const auto steady = [&](float noise_share) {
        TransientSplitter splitter(timing, best_simd(), noise_share);
        const Signal in = mixed(noise, hits);
        const Signal lifted =
            by_hops(stereo(in, 1, 1), timing.hop, 1, [&](const Block& hop, Block& out) {
                (void)splitter.process(hop);
                std::ranges::copy(splitter.attacks()[0].first(timing.hop), out[0].begin());
            })[0];
        return under_hits(mixed(in, Signal(&lifted[timing.hop], &lifted.back()), -1));
    };
    CHECK(ratio_db(energy(steady(0)), energy(under_hits(noise))) < -4);
    CHECK(std::abs(ratio_db(energy(steady(1)), energy(under_hits(noise)))) < 2);
    CHECK(std::abs(correlation(steady(1), under_hits(hits))) < 0.2);
}

TEST_CASE("transients.gain_db softens and sharpens clicks over quiet noise") {
    const Audio clicks = panned(lone_clicks(), 0);
    const Audio noise = scaled(diffuse_noise(1.3, 2), 0.02F);
    for (const float gain_db : {-12.0F, 6.0F}) {
        const Followed out(on_stereo_with_attack_gain(gain_db), clicks, noise);
        CHECK(std::abs(ratio_db(energy(out.part), energy(clicks)) - gain_db) < 1.5);
    }
}

TEST_CASE("transients.gain_db leaves a steady tone alone, even under clicks") {
    const Audio tone = panned(sine(1000, 1.3), 3);
    const Followed out(on_stereo_with_attack_gain(-12), tone, panned(lone_clicks(), 0));
    CHECK(std::abs(ratio_db(energy(excerpt(out.part, 0.1)), energy(excerpt(tone, 0.1)))) < 0.02);
    CHECK(error_db(excerpt(out.part[0], 0.1, 1.2), excerpt(tone[0], 0.1, 1.2)) < -35);
}

TEST_CASE("steering attacks apart keeps them from ringing early") {
    CHECK(pre_echo_db(true) < -25);
    CHECK(pre_echo_db(true) < pre_echo_db(false) - 3);
}

TEST_CASE("percussion in a room stays out of the surrounds") {
    const Followed out([](const Audio& input) { return render(input); },
                       panned(castanets(1.3, hit_times_s, 0.004), 0),
                       scaled(diffuse_noise(1.3, 3), 0.25F));
    CHECK(surround_share_db(out.part) < -28);
}

}  // namespace upmix::test
