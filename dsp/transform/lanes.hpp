#pragma once

#include <cstddef>
#include <type_traits>

#include "dsp/core/vectors.hpp"

namespace upmix {

/// `Width` floats that pass for one number, so that KissFFT's template makes `Width` transforms in
/// one call. The standard leaves `std::complex` of such a type unspecified, so a test compares
/// each width with the transform's definition.
template <std::size_t Width>
struct alignas(Width * sizeof(float)) Lanes {
    using Floats = typename Vectors<Width>::Floats;

    Lanes() noexcept : values{} {}
    /// The same number in every lane.
    template <typename Number>
    requires std::is_arithmetic_v<Number> Lanes(Number number)
    noexcept : values(Floats{} + static_cast<float>(number)) {}

    // Not defaulted: GCC would copy a trivial struct in pieces as narrow as the baseline's vectors.
    // NOLINTBEGIN(modernize-use-equals-default, bugprone-unhandled-self-assignment)
    Lanes(const Lanes& other) noexcept : values(other.values) {}
    Lanes& operator=(const Lanes& other) noexcept {
        values = other.values;
        return *this;
    }
    // NOLINTEND(modernize-use-equals-default, bugprone-unhandled-self-assignment)

    /// The first lane. KissFFT takes cosines through this, of angles that all lanes share.
    operator float() const noexcept { return *reinterpret_cast<const float*>(&values); }

    [[nodiscard]] static Lanes of(const Floats& values) noexcept {
        Lanes lanes;
        lanes.values = values;
        return lanes;
    }

    Lanes& operator+=(const Lanes& other) noexcept { return *this = *this + other; }
    Lanes& operator-=(const Lanes& other) noexcept { return *this = *this - other; }
    Lanes& operator*=(const Lanes& other) noexcept { return *this = *this * other; }
    friend Lanes operator-(const Lanes& a) noexcept { return of(-a.values); }
    friend Lanes operator+(const Lanes& a, const Lanes& b) noexcept {
        return of(a.values + b.values);
    }
    friend Lanes operator-(const Lanes& a, const Lanes& b) noexcept {
        return of(a.values - b.values);
    }
    friend Lanes operator*(const Lanes& a, const Lanes& b) noexcept {
        return of(a.values * b.values);
    }
    friend Lanes operator*(const Lanes& a, float b) noexcept { return a * Lanes(b); }
    friend Lanes operator*(std::size_t a, const Lanes& b) noexcept { return Lanes(a) * b; }

    Floats values;
};

}  // namespace upmix
