#include "dsp/analysis/rear_presence.hpp"

#include <doctest/doctest.h>

namespace upmix::test {
namespace {

/// A spectrum of centred sound, in which one band in fifty lies elsewhere.
class Programme {
public:
    float presence_after(float milliseconds, ImagePoint elsewhere, float power = 1) {
        StereoPowers frame(bands);
        for (std::size_t k = 0; k < bands; ++k) {
            const ImagePoint point = k % 50 == 0 ? elsewhere : speaker_points[main_centre];
            frame.sum[k] = power;
            frame.difference[k] = power * point.balance;
            frame.cross[k] = power * point.correlation;
        }
        float presence = 0;
        for (std::size_t at = 0; at < timing_.frames(milliseconds); at += timing_.hop) {
            narrow_.add(frame, 0.8F);
            presence = presence_.process(narrow_);
        }
        return presence;
    }

private:
    static constexpr std::size_t bands = 200;

    Timing timing_ = Timing::choose(48'000, Latency::normal);
    SmoothedPowers narrow_{bands, {16, 20}, best_simd()};
    RearPresence presence_{timing_, best_simd()};
};

}  // namespace

TEST_CASE("a few bands on either surround are noticed at any level, and then forgotten") {
    for (const MainSpeaker speaker : {main_rear_left, main_rear_right}) {
        for (const float power : {1e-8F, 1.0F}) {
            Programme programme;
            CHECK(programme.presence_after(200, speaker_points.at(speaker), power) == 1);
            CHECK(programme.presence_after(150, speaker_points[main_left], power) > 0.9);
            CHECK(programme.presence_after(1000, speaker_points[main_left], power) == 0);
        }
    }
}

TEST_CASE("sound that is diffuse, anti-phase or only near a surround is no surround source") {
    for (const ImagePoint point : {ImagePoint{0, 0}, {0, -1}, {0.45F, -0.78F}, {1, 0}}) {
        CHECK(Programme().presence_after(1000, point) == 0);
    }
}

TEST_CASE("a surround's point does not count in the first frame of a sound") {
    Programme programme;
    for (int n = 0; n < 50; ++n) {
        CHECK(programme.presence_after(1, speaker_points[main_rear_left], 1e3F) == 0);
        CHECK(programme.presence_after(50, speaker_points[main_left], 1e-6F) == 0);
    }
}

}  // namespace upmix::test
