#pragma once

namespace upmix {

/// One complex number in each lane. Unlike that of `std::complex`, its product has no branch.
template <typename Floats>
struct Complexes {
    Floats re;
    Floats im;

    [[nodiscard]] Floats power() const noexcept { return re * re + im * im; }
    [[nodiscard]] Complexes conjugate() const noexcept { return {re, -im}; }
    [[nodiscard]] Complexes times_minus_i() const noexcept { return {im, -re}; }
    [[nodiscard]] Complexes operator+(const Complexes& other) const noexcept {
        return {re + other.re, im + other.im};
    }
    [[nodiscard]] Complexes operator-(const Complexes& other) const noexcept {
        return {re - other.re, im - other.im};
    }
    [[nodiscard]] Complexes operator*(float factor) const noexcept {
        return {re * factor, im * factor};
    }
    [[nodiscard]] Complexes operator*(const Complexes& other) const noexcept {
        return {re * other.re - im * other.im, re * other.im + im * other.re};
    }
};

using Complex = Complexes<float>;

}  // namespace upmix
