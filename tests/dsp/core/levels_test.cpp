#include "dsp/core/levels.hpp"

#include <doctest/doctest.h>

#include <limits>
#include <vector>

namespace upmix::test {

TEST_CASE("a peak is found at any place and of either sign, beside a NaN") {
    for (const Simd simd : supported_simd()) {
        CAPTURE(name(simd));
        CHECK(peak_of({}, simd) == 0);
        constexpr std::size_t length = 45;
        for (std::size_t at = 0; at < length; ++at) {
            std::vector<float> samples(length, 0.25F);
            samples[at] = at % 2 == 0 ? 0.5F : -0.5F;
            samples[(at + 8) % length] = std::numeric_limits<float>::quiet_NaN();
            CHECK(peak_of(samples, simd) == 0.5F);
        }
    }
}

}  // namespace upmix::test
