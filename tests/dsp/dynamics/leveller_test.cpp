#include "dsp/dynamics/leveller.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "dsp/core/units.hpp"
#include "tests/dsp/upmixer_fixtures.hpp"
#include "tests/support/allocations.hpp"
#include "tests/support/hops.hpp"

namespace upmix::test {
namespace {

// The stage works alike at any rate, and a low one keeps these long scenes quick.
constexpr int scene_rate = 8'000;
constexpr float night_range_db = 20;

Audio levelled(const Audio& in, std::string_view layout = "2.0", float range_db = night_range_db) {
    const Timing timing = Timing::choose(scene_rate, Latency::normal);
    Leveller leveller(timing, layout_named(layout), range_db, best_simd());
    Samples no_bass(timing.hop);
    return by_hops(in, timing.hop, in.size(), [&](const Block& hop, Block& out) {
        out = hop;
        REQUIRE(heap_calls_in([&] { leveller.process(out, no_bass); }) == 0);
    });
}

/// Unrelated noise at `level_db` of full scale in each channel.
Audio noise_scene(float level_db, double seconds, std::size_t channels = 2) {
    return scaled(unrelated_noise(channels, seconds, 1, scene_rate),
                  db_to_gain(level_db) / default_rms);
}

/// Noise that is on for `on_s` of every `period_s`.
Audio bursts(float level_db, double seconds, double on_s, double period_s) {
    Audio audio = noise_scene(level_db, seconds);
    for (Signal& channel : audio) {
        for (std::size_t n = 0; n < channel.size(); ++n) {
            channel[n] *=
                std::fmod(static_cast<double>(n) / scene_rate, period_s) < on_s ? 1 : 0.0F;
        }
    }
    return audio;
}

double gain_between(const Audio& out, const Audio& in, double from_s, double to_s) {
    return ratio_db(energy(excerpt(out, from_s, to_s, scene_rate)),
                    energy(excerpt(in, from_s, to_s, scene_rate)));
}

}  // namespace

TEST_CASE("scenes 30 dB apart come nearer by dynamics.range_db, in either order") {
    for (const float quiet_db : {-50.0F, -40.0F}) {
        for (const float range_db : {10.0F, night_range_db}) {
            const Audio quiet = noise_scene(quiet_db, 5);
            const Audio in = in_sequence(in_sequence(quiet, scaled(quiet, db_to_gain(30))), quiet);
            const Audio out = levelled(in, "2.0", range_db);
            const double loud = gain_between(out, in, 6, 10);
            CHECK(std::abs(gain_between(out, in, 3, 5) - loud - range_db) < 1);
            CHECK(std::abs(gain_between(out, in, 14, 15) - loud - range_db) < 1.5);
        }
    }
}

TEST_CASE("the leveller's gain is the same in every speaker, whichever is loud") {
    Audio in = noise_scene(-50, 3, 6);
    in[4] = scaled(in[4], db_to_gain(35));
    const Audio out = levelled(in, "5.1");
    const double loud = gain_between({out[4]}, {in[4]}, 2, 3);
    CHECK(loud < -8);
    for (std::size_t channel = 0; channel < in.size(); ++channel) {
        CHECK(std::abs(gain_between({out[channel]}, {in[channel]}, 2, 3) - loud) < 0.2);
    }
}

TEST_CASE("beats and pauses do not pump what lies under them") {
    const Audio bed = padded({sine(1000, 9, 0.003F, scene_rate)}, 3, 2);
    for (const auto& beat : {std::pair{0.05, 0.5}, {0.05, 1.2}, {1.0, 2.0}}) {
        const double on_s = beat.first;
        const double period_s = beat.second;
        const Audio in = mixed(padded(bursts(-15, 9, on_s, period_s), 3), bed);
        const Audio out = levelled(in, "3.0");
        std::vector<double> gains;
        for (int step = 60; step < 179; ++step) {
            gains.push_back(gain_between({out[2]}, {in[2]}, step * 0.05, (step + 1) * 0.05));
        }
        CAPTURE(period_s);
        CHECK(std::ranges::max(gains) - std::ranges::min(gains) < 1);
    }
}

TEST_CASE("hiss is never raised, alone or once a quiet scene has ended") {
    for (const float hiss_db : {-60.0F, -80.0F}) {
        const Audio hiss = noise_scene(hiss_db, 7);
        CHECK(gain_between(levelled(hiss), hiss, 0, 7) < 0.1);
        const Audio in = in_sequence(noise_scene(-45, 3), hiss);
        CHECK(gain_between(levelled(in), in, 8, 10) < 0.5);
    }
}

TEST_CASE("a whisper as weak as hiss is raised") {
    const Audio whisper = bursts(-60, 6, 0.5, 1);
    CHECK(gain_between(levelled(whisper), whisper, 4, 6) > 12);
}

TEST_CASE("an explosion after a quiet scene is lowered from its first milliseconds") {
    const Audio in = in_sequence(noise_scene(-50, 4.005), noise_scene(-15, 1));
    const Audio out = levelled(in);
    CHECK(gain_between(out, in, 3, 3.9) > 10);
    CHECK(gain_between(out, in, 4.005, 4.015) < 0);
    CHECK(total_peak(out) < total_peak(in));
}

TEST_CASE("the leveller lowers bass, and never raises a rumble in the LFE channel") {
    const Audio in{sine(40, 3, 0.03F, scene_rate), sine(1000, 3, 0.03F, scene_rate)};
    const Audio out = levelled(in);
    CHECK(gain_between({out[0]}, {in[0]}, 2, 3) < gain_between({out[1]}, {in[1]}, 2, 3) - 6);

    const Audio rumble =
        mixed(noise_scene(-55, 3, 6), padded({sine(50, 3, 0.3F, scene_rate)}, 6, 3));
    CHECK(gain_between(levelled(rumble, "5.1"), rumble, 2, 3) < -10);
}

}  // namespace upmix::test
