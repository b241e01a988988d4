#include "dsp/transients/transient_detector.hpp"

#include <doctest/doctest.h>

#include <cmath>

#include "tests/support/measures.hpp"

namespace upmix::test {
namespace {

struct DetectedRegion {
    double start_ms;
    double length_ms;
};

std::vector<DetectedRegion> regions_in(const Signal& signal) {
    constexpr std::size_t slot = 64;
    constexpr double slot_ms = 1000.0 * slot / default_rate;
    TransientDetector detector(default_rate, slot, best_simd());
    std::vector<DetectedRegion> regions;
    const Signal led_in = delayed(signal, 1);
    for (std::size_t at = 0; at + slot < signal.size(); at += slot) {
        const auto verdict = detector.process({&led_in[at], slot + 1}, {&led_in[at], slot + 1});
        if (verdict.onset) {
            regions.push_back({1000.0 * static_cast<double>(at) / default_rate, 0});
        }
        if (verdict.weight > 0) {
            regions.back().length_ms += slot_ms;
        }
    }
    regions.erase(regions.begin());  // the signal's own start
    return regions;
}

Signal burst_at(double start_s, double length_s, float gain) {
    return delayed(mixed(silence(1), white_noise(length_s, 9), gain), frames_in(start_s));
}

}  // namespace

TEST_CASE("steady noise, tones and a low voice's pulses hold no attacks") {
    Signal pulses = silence(1);
    for (std::size_t n = 0; n < pulses.size(); n += frames_in(1 / 110.0)) {
        pulses[n] = 0.5F;
    }
    CHECK(regions_in(pink_noise(2, 1)).empty());
    CHECK(regions_in(sine(50, 1)).empty());
    CHECK(regions_in(pulses).empty());
}

TEST_CASE("a region is as long as its attack, at any level") {
    for (const float level : {1.0F, 1e-4F}) {
        const Signal hits = mixed(burst_at(0.3, 0.003, 1), burst_at(0.6, 0.016, 1));
        const auto regions = regions_in(scaled(mixed(hits, white_noise(1, 1), 0.05F), level));
        REQUIRE(regions.size() == 2);
        CHECK(std::abs(regions[0].start_ms - 300) < 1.5);
        CHECK(std::abs(regions[0].length_ms - 3) < 2);
        CHECK(std::abs(regions[1].length_ms - 16) < 2);
    }
}

TEST_CASE("a weak hit is found soon after one 30 dB stronger") {
    const Signal hits = mixed(burst_at(0.3, 0.005, 10), burst_at(0.39, 0.005, 0.316F));
    CHECK(regions_in(mixed(hits, white_noise(1, 1), 0.05F)).size() == 2);
}

TEST_CASE("a sound that sustains is handed back to the steady signal") {
    const auto regions = regions_in(mixed(burst_at(0.3, 0.5, 1), white_noise(1, 1), 0.05F));
    REQUIRE(regions.size() == 1);
    CHECK(regions[0].length_ms < 35);
}

}  // namespace upmix::test
