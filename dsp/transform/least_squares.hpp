#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace upmix {

/// A small linear least-squares problem, kept as its normal equations. For filter design: it
/// allocates.
class LeastSquares {
public:
    explicit LeastSquares(std::size_t unknowns);

    /// Asks that the unknowns, weighted by `coefficients`, add up to `target`.
    void add_equation(std::span<const double> coefficients, double target);
    /// The equations must determine every unknown.
    [[nodiscard]] std::vector<float> solve() const;

private:
    std::vector<std::vector<double>> rows_;  // each ends with its right-hand side
};

}  // namespace upmix
