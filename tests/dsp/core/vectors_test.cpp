#include "dsp/core/vectors.hpp"

#include <doctest/doctest.h>

#include <numeric>
#include <vector>

namespace upmix::test {

TEST_CASE("vectors of every width transpose, reverse and sum") {
    constexpr std::size_t side = 2 * widest_vector;
    std::vector<float> square(side * side);
    std::iota(square.begin(), square.end(), 0.0F);
    for (const Simd simd : supported_simd()) {
        CAPTURE(name(simd));
        std::vector<float> transposed(square.size());
        std::vector<float> reversed(side);
        float sum = 0;
        with_vectors(simd, [&](auto v) {
            for (std::size_t n = 0; n < side; n += v.width) {
                for (std::size_t row = 0; row < side; row += v.width) {
                    const auto columns = v.load_transposed(&square[row * side + n], side);
                    for (std::size_t column = 0; column < v.width; ++column) {
                        v.store(columns[column], &transposed[(n + column) * side + row]);
                    }
                }
                v.store(v.reversed(v.load(&square[n])), &reversed[side - v.width - n]);
                sum += v.sum(v.load(&square[n]));
            }
        });
        CHECK(2 * sum == side * (side - 1));
        for (std::size_t n = 0; n < square.size(); ++n) {
            REQUIRE(transposed[n] == square[n % side * side + n / side]);
        }
        for (std::size_t n = 0; n < side; ++n) {
            CHECK(reversed[n] == square[side - 1 - n]);
        }
    }
}

}  // namespace upmix::test
