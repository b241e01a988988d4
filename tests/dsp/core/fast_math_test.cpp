#include "dsp/core/fast_math.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <limits>

namespace upmix::test {

TEST_CASE("the fast exponential is within its stated error, and finite at either infinity") {
    double worst = 0;
    for (int step = -2000; step <= 2000; ++step) {
        const float x = static_cast<float>(step) / 101;
        worst = std::max(worst, std::abs(fast_exp(x) / std::exp(static_cast<double>(x)) - 1));
    }
    CHECK(worst < 1e-5);
    CHECK(fast_exp(0) == 1);
    CHECK(fast_exp(-std::numeric_limits<float>::infinity()) < 1e-30F);
    CHECK(std::isfinite(fast_exp(std::numeric_limits<float>::infinity())));
}

}  // namespace upmix::test
