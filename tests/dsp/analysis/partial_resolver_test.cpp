#include "dsp/analysis/partial_resolver.hpp"

#include <doctest/doctest.h>

#include <array>
#include <cmath>
#include <complex>
#include <numbers>

namespace upmix::test {
namespace {

constexpr std::size_t crowded_bin = 10;

/// Plays three equal partials in one bin: on the left, on the right and in the centre.
/// Returns the bin's shares, which start at 0, averaged over the partials' beats.
std::array<float, main_speaker_count> crowded_shares(float rear_presence, Simd simd) {
    const Timing timing = Timing::choose(48'000, Latency::normal);
    PartialResolver resolver(timing, simd);
    SpectrumPair in(timing.bins());
    std::array<float, main_speaker_count> mean{};
    constexpr int frames = 300;
    for (int frame = 0; frame < frames; ++frame) {
        const auto partial = [frame](float turns_per_hop) {
            return std::polar(
                1.0F, 2 * std::numbers::pi_v<float> * turns_per_hop * static_cast<float>(frame));
        };
        const std::complex<float> centre = partial(0.36F) * std::sqrt(0.5F);
        const std::complex<float> left = partial(0.02F) + centre;
        const std::complex<float> right = partial(-0.31F) + centre;
        in.left.re[crowded_bin] = left.real();
        in.left.im[crowded_bin] = left.imag();
        in.right.re[crowded_bin] = right.real();
        in.right.im[crowded_bin] = right.imag();
        SpeakerPowers shares(timing.bins());
        resolver.process(in, 0.8F, rear_presence, shares);
        for (std::size_t speaker = 0; speaker < mean.size(); ++speaker) {
            mean.at(speaker) += shares[speaker][crowded_bin] / frames;
        }
    }
    return mean;
}

}  // namespace

TEST_CASE("three partials in one bin are each given to their own speaker") {
    for (const Simd simd : supported_simd()) {
        CAPTURE(name(simd));
        const auto shares = crowded_shares(1, simd);
        for (const MainSpeaker speaker : {main_left, main_right, main_centre}) {
            CHECK(std::abs(shares.at(speaker) - 1.0F / 3) < 0.1);
        }
        CHECK(shares[main_rear_left] + shares[main_rear_right] < 0.03);
    }
}

TEST_CASE("partials are resolved only as far as there are surround sources") {
    CHECK(crowded_shares(0, best_simd()) == std::array<float, main_speaker_count>{});
    CHECK(crowded_shares(0.5F, best_simd())[main_centre] ==
          doctest::Approx(crowded_shares(1, best_simd())[main_centre] / 2).epsilon(0.03));
}

}  // namespace upmix::test
