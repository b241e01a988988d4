#include "dsp/voice/int8_matrix.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <random>
#include <vector>

namespace upmix::test {

TEST_CASE("an 8-bit matrix gives exact sums in every instruction set, up to the largest") {
    namespace matrix = voice::int8_matrix;
    constexpr std::size_t rows = 2 * matrix::block_rows;
    std::mt19937 random(1);
    for (const std::size_t columns : {std::size_t{2}, std::size_t{30}, matrix::most_columns}) {
        for (const bool extreme : {false, true}) {
            const auto draw = [&](std::int32_t largest) {
                return extreme ? largest : std::uniform_int_distribution(-largest, largest)(random);
            };
            std::vector<std::int16_t> values(columns);
            std::ranges::generate(
                values, [&] { return static_cast<std::int16_t>(draw(matrix::largest_value)); });
            std::vector<std::int8_t> weights(rows * columns);
            std::vector<std::int64_t> expected(rows);
            for (std::size_t row = 0; row < rows; ++row) {
                for (std::size_t column = 0; column < columns; ++column) {
                    const std::int64_t weight =
                        (row % 2 == 0 ? 1 : -1) * std::int64_t{draw(matrix::largest_weight)};
                    weights[matrix::index(row, column, columns)] = static_cast<std::int8_t>(weight);
                    expected[row] += weight * values[column];
                }
            }
            for (const Simd simd : supported_simd()) {
                CAPTURE(name(simd));
                CAPTURE(columns);
                std::vector<std::int32_t> sums(rows);
                matrix::multiply(weights, values, sums, simd);
                CHECK(std::ranges::equal(sums, expected));
            }
        }
    }
}

}  // namespace upmix::test
