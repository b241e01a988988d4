#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>

#include "dsp/core/simd.hpp"

/// A matrix of 8-bit weights times a vector of 16-bit values. The sums are exact, so every
/// instruction set gives the same.
namespace upmix::voice::int8_matrix {

/// The rows are a multiple of this, and the columns are even.
inline constexpr std::size_t block_rows = 64;

inline constexpr std::int32_t largest_weight = 127;
inline constexpr std::int32_t largest_value = 32767;
/// With more, a sum could overflow.
inline constexpr std::size_t most_columns =
    std::numeric_limits<std::int32_t>::max() / (largest_weight * largest_value);

/// Where a weight lies. `multiply` reads a block of rows from start to end, two columns at a time.
[[nodiscard]] constexpr std::size_t index(std::size_t row, std::size_t column,
                                          std::size_t columns) noexcept {
    return row / block_rows * block_rows * columns + column / 2 * 2 * block_rows +
           row % block_rows * 2 + column % 2;
}

/// There is a value for each column, and a sum for each row.
void multiply(std::span<const std::int8_t> weights, std::span<const std::int16_t> values,
              std::span<std::int32_t> sums, Simd simd) noexcept;

}  // namespace upmix::voice::int8_matrix
