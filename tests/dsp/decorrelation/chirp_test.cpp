#include "dsp/decorrelation/chirp.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "dsp/transform/filter_design.hpp"
#include "tests/support/measures.hpp"

namespace upmix::test {
namespace {

/// In bins of 1 Hz, with the lead-in's delay taken out.
FrequencyResponse chirp_by_hertz(std::size_t voice) {
    constexpr std::ptrdiff_t lead_in = 512;
    Signal taps = chirp_response(Timing::choose(default_rate, Latency::normal), voice, lead_in);
    CHECK(energy(taps) == doctest::Approx(1));  // equation 20
    taps.resize(default_rate);
    std::rotate(taps.begin(), taps.begin() + lead_in, taps.end());
    return frequency_response(taps, default_rate);
}

}  // namespace

TEST_CASE("the chirp's low band shifts by plus and minus 90 degrees in turn") {
    const FrequencyResponse bins = chirp_by_hertz(0);
    float sign = -1;
    for (const std::size_t hz : {70U, 180U, 280U, 440U, 700U, 1'120U, 1'780U}) {
        CAPTURE(hz);
        CHECK(sign * bins[hz].imag() > 0.97F);
        sign = -sign;
    }
}

TEST_CASE("the chirp falls: lower frequencies come later") {
    for (std::size_t voice = 0; voice < chirp_voice_count; ++voice) {
        const FrequencyResponse bins = chirp_by_hertz(voice);
        float lag_above = 0;
        for (const std::size_t hz : {18'000U, 12'000U, 7'000U, 3'000U}) {
            std::complex<float> rotation = 0;
            for (std::size_t k = hz; k < hz + 2'000; ++k) {
                rotation += bins[k] * std::conj(bins[k + 1]);
            }
            CHECK(std::arg(rotation) > lag_above);
            lag_above = std::arg(rotation);
        }
    }
}

}  // namespace upmix::test
