#include "dsp/transform/filter_design.hpp"

#include <doctest/doctest.h>

#include "tests/support/measures.hpp"

namespace upmix::test {

TEST_CASE("minimum phase moves a zero inside the unit circle") {
    std::vector<float> gains;
    for (const std::complex<float> bin : frequency_response(Signal{0, 0.5F, 1}, 256)) {
        gains.push_back(std::abs(bin));
    }
    Signal expected{1, 0.5F};
    expected.resize(256);
    CHECK(error_db(impulse_response(minimum_phase(gains)), expected) < -100);
}

}  // namespace upmix::test
