#include "dsp/stretch/prediction.hpp"

#include <doctest/doctest.h>

#include <random>
#include <vector>

namespace upmix::test {

TEST_CASE("two partials in one bin are predicted in amplitude and phase") {
    const auto value = [](std::size_t n) {
        const auto time = static_cast<float>(n);
        return std::polar(1.0F, 0.4F * time) + std::polar(0.5F, 2 - 0.7F * time);
    };
    std::vector<std::complex<float>> known(max_known_values);
    for (std::size_t n = 0; n < known.size(); ++n) {
        known[n] = value(n);
    }
    std::vector<std::complex<float>> rest(12);
    continue_series(known, rest);
    for (std::size_t n = 0; n < rest.size(); ++n) {
        CHECK(std::abs(rest[n] - value(known.size() + n)) < 0.05F);
    }
}

TEST_CASE("a prediction of noise dies away, from any number of known values") {
    std::mt19937 random(1);
    std::normal_distribution<float> normal;
    for (std::size_t count = 0; count < 2 * max_known_values; ++count) {
        std::vector<std::complex<float>> known(count);
        for (std::complex<float>& value : known) {
            value = {normal(random), normal(random)};
        }
        std::vector<std::complex<float>> rest(100, 9);
        continue_series(known, rest);
        CHECK(std::abs(rest.back()) < 0.5F);
    }
}

}  // namespace upmix::test
