#include "dsp/analysis/bands.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <vector>

#include "dsp/core/samples.hpp"

namespace upmix::test {
namespace {

template <typename Check>
void for_each_timing(const Check& check) {
    for (const int rate : {8'000, 11'025, 16'000, 44'100, 48'000, 88'200, 192'000}) {
        for (const Latency latency : {Latency::low, Latency::normal, Latency::high}) {
            CAPTURE(rate);
            check(Timing::choose(rate, latency));
        }
    }
}

}  // namespace

TEST_CASE("every bin lies in one band, and up to 6 kHz it has that band to itself") {
    for_each_timing([](const Timing& timing) {
        const Bands bands(timing);
        std::vector<int> visits(timing.bins());
        std::vector<std::size_t> band_of(timing.bins());
        bands.spread([](std::size_t band) { return band; },
                     [&](std::size_t band, std::size_t bin) {
                         ++visits[bin];
                         band_of[bin] = band;
                     });
        CHECK(std::ranges::count(visits, 1) == timing.bins());
        CHECK(std::ranges::is_sorted(band_of));
        CHECK(band_of.back() == bands.size() - 1);
        const auto last_single =
            std::min(static_cast<std::size_t>(6000 / timing.bin_hz()), timing.hop) - 1;
        CHECK(band_of[last_single] == last_single);
    });
}

TEST_CASE("the mean frequency of a band's bins is its centre") {
    for_each_timing([](const Timing& timing) {
        const Bands bands(timing);
        Samples bin_hz(timing.bins());
        for (std::size_t bin = 0; bin < bin_hz.size(); ++bin) {
            bin_hz[bin] = static_cast<float>(bin) * timing.bin_hz();
        }
        for (const Simd simd : supported_simd()) {
            Samples means(bands.size());
            with_vectors(simd, [&](auto v) {
                bands.average(
                    v, [&](std::size_t bin) { return std::array{v.load(&bin_hz[bin])}; },
                    std::array{means.data()});
            });
            for (std::size_t band = 0; band < bands.size(); ++band) {
                REQUIRE(means[band] == doctest::Approx(bands.centre_hz(band)));
            }
        }
    });
}

}  // namespace upmix::test
