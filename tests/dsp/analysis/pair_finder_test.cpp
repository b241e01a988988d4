#include "dsp/analysis/pair_finder.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>
#include <random>

namespace upmix::test {
namespace {

PairFinder finder_for(std::size_t bands) {
    return {Timing::choose(48'000, Latency::normal), bands, 1500, best_simd()};
}

StereoPowers one_band_at(ImagePoint point) {
    StereoPowers band(1);
    band.sum[0] = 1;
    band.difference[0] = point.balance;
    band.cross[0] = point.correlation;
    return band;
}

StereoPowers mixture(std::size_t first, std::size_t second, float share_of_first) {
    const ImagePoint a = speaker_points.at(first);
    const ImagePoint b = speaker_points.at(second);
    return one_band_at({std::lerp(b.balance, a.balance, share_of_first),
                        std::lerp(b.correlation, a.correlation, share_of_first)});
}

SpeakerPowers after(PairFinder& finder, int frames, const StereoPowers& in, float rear_presence) {
    SpeakerPowers out(in.sum.size());
    for (int n = 0; n < frames; ++n) {
        finder.process(in, rear_presence, out);
    }
    return out;
}

// Each of the two sounds alone, in turns.
void introduce(PairFinder& finder, std::size_t first, std::size_t second) {
    for (int turn = 0; turn < 200; ++turn) {
        after(finder, 1, mixture(first, second, static_cast<float>(turn % 2)), 1);
    }
}

}  // namespace

TEST_CASE("any two sources that have been heard alone are found in their mixture") {
    for (std::size_t first = 0; first < main_speaker_count; ++first) {
        for (std::size_t second = first + 1; second < main_speaker_count; ++second) {
            for (const float share : {0.1F, 0.5F, 0.8F}) {
                CAPTURE(first);
                CAPTURE(second);
                PairFinder finder = finder_for(1);
                introduce(finder, first, second);
                const SpeakerPowers out = after(finder, 1, mixture(first, second, share), 1);
                CHECK(std::abs(out[first][0] - share) < 0.06);
                CHECK(std::abs(out[second][0] - (1 - share)) < 0.06);
            }
        }
    }
}

TEST_CASE("where two chords cross, the pair that sounded lately wins, until a reset") {
    // The chord from the centre to the left surround crosses the one between the fronts here.
    const StereoPowers crossing = one_band_at({2 - std::numbers::sqrt3_v<float>, 0});
    PairFinder finder = finder_for(1);
    const float unprejudiced = after(finder, 1, crossing, 1)[main_centre][0];

    introduce(finder, main_left, main_right);
    CHECK(after(finder, 1, crossing, 1)[main_centre][0] < 0.05);
    for (int n = 0; n < 5; ++n) {
        introduce(finder, main_centre, main_rear_left);
    }
    CHECK(after(finder, 1, crossing, 1)[main_centre][0] > 0.4);

    finder.reset();
    CHECK(after(finder, 1, crossing, 1)[main_centre][0] == unprejudiced);
}

TEST_CASE("silence leaves no prejudice, however long it lasts") {
    const StereoPowers sound = one_band_at({0.3F, 0});
    PairFinder fresh = finder_for(1);
    PairFinder waited = finder_for(1);
    after(waited, 500, StereoPowers(1), 1);
    CHECK(after(waited, 1, sound, 1)[main_centre][0] == after(fresh, 1, sound, 1)[main_centre][0]);
}

TEST_CASE("without rear presence, a point that chance took behind the fronts stays in front") {
    const auto behind = [](float rear_presence) {
        PairFinder finder = finder_for(1);
        const SpeakerPowers out = after(finder, 1, one_band_at({0.7F, -0.2F}), rear_presence);
        return out[main_rear_left][0] + out[main_rear_right][0];
    };
    CHECK(behind(1) > 0.2);
    CHECK(behind(0) < 0.5 * behind(1));
}

TEST_CASE("the shares of a band sum to one wherever it lies, silence included") {
    constexpr std::size_t bands = 200;
    std::mt19937 random(1);
    std::uniform_real_distribution<float> unit(0, 1);
    StereoPowers in(bands);
    for (std::size_t k = 1; k < bands; ++k) {
        const float radius = k % 2 == 0 ? 1 : unit(random);
        const float angle = 2 * std::numbers::pi_v<float> * unit(random);
        in.sum[k] = std::pow(10.0F, 16 * unit(random) - 12);
        in.difference[k] = in.sum[k] * radius * std::cos(angle);
        in.cross[k] = in.sum[k] * radius * std::sin(angle);
    }
    for (const float rear_presence : {0.0F, 1.0F}) {
        PairFinder finder = finder_for(bands);
        const SpeakerPowers out = after(finder, 50, in, rear_presence);
        for (std::size_t k = 0; k < bands; ++k) {
            float total = 0;
            for (std::size_t speaker = 0; speaker < main_speaker_count; ++speaker) {
                CHECK(out[speaker][k] >= 0);
                total += out[speaker][k];
            }
            CHECK(total == doctest::Approx(1));
        }
    }
}

}  // namespace upmix::test
