#include "dsp/analysis/frequency_smoother.hpp"

#include <doctest/doctest.h>

#include "dsp/core/fast_math.hpp"

namespace upmix::test {

TEST_CASE("the smoother's kernel keeps its sum and has the width asked for") {
    const Bands bands(Timing::choose(48'000, Latency::high));
    constexpr std::size_t middle = 100;
    for (const Simd simd : supported_simd()) {
        for (const float deviation : {0.3F, 1.0F, 7.5F}) {
            FrequencySmoother smoother(bands, {deviation, 0, 0}, simd);
            Samples kernel(bands.size());
            kernel[middle] = 1;
            smoother.process(kernel, kernel);
            float sum = 0;
            float variance = 0;
            for (std::size_t k = 0; k < bands.size(); ++k) {
                REQUIRE(kernel[k] >= 0);
                sum += kernel[k];
                variance += kernel[k] * squared(static_cast<float>(k) - middle);
            }
            CHECK(sum == doctest::Approx(1));
            CHECK(variance == doctest::Approx(squared(deviation)).epsilon(0.01));
        }
    }
}

}  // namespace upmix::test
