#include "dsp/transform/least_squares.hpp"

namespace upmix {

LeastSquares::LeastSquares(std::size_t unknowns)
    : rows_(unknowns, std::vector<double>(unknowns + 1)) {}

void LeastSquares::add_equation(std::span<const double> coefficients, double target) {
    for (std::size_t row = 0; row < rows_.size(); ++row) {
        for (std::size_t column = 0; column < rows_.size(); ++column) {
            rows_[row][column] += coefficients[row] * coefficients[column];
        }
        rows_[row].back() += coefficients[row] * target;
    }
}

// Gauss-Jordan elimination. Normal equations are positive definite, so they need no pivoting.
std::vector<float> LeastSquares::solve() const {
    std::vector<std::vector<double>> rows = rows_;
    const std::size_t unknowns = rows.size();
    for (std::size_t pivot = 0; pivot < unknowns; ++pivot) {
        for (std::size_t row = 0; row < unknowns; ++row) {
            const double factor = row == pivot ? 0 : rows[row][pivot] / rows[pivot][pivot];
            for (std::size_t column = 0; column <= unknowns; ++column) {
                rows[row][column] -= factor * rows[pivot][column];
            }
        }
    }
    std::vector<float> solution(unknowns);
    for (std::size_t row = 0; row < unknowns; ++row) {
        solution[row] = static_cast<float>(rows[row].back() / rows[row][row]);
    }
    return solution;
}

}  // namespace upmix
