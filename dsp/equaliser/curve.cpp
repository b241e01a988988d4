#include "dsp/equaliser/curve.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace upmix {
namespace {

/// Adds the power gain of `impulse` at each frequency, in dB, by Goertzel's recursion. All
/// frequencies advance together, so that the inner loop vectorises.
void add_impulse_db(const ImpulseResponse& impulse, std::span<const double> hz,
                    std::span<double> db) {
    const std::size_t count = hz.size();
    std::vector<double> radians(count);
    std::vector<double> twice_cosine(count);
    for (std::size_t i = 0; i < count; ++i) {
        radians[i] = 2 * std::numbers::pi * std::min(hz[i] / impulse.sample_rate, 0.5);
        twice_cosine[i] = 2 * std::cos(radians[i]);
    }
    std::vector<double> last(count);
    std::vector<double> before(count);
    for (const double tap : impulse.taps) {
#pragma omp simd
        for (std::size_t i = 0; i < count; ++i) {
            before[i] = tap + twice_cosine[i] * last[i] - before[i];
        }
        last.swap(before);
    }
    for (std::size_t i = 0; i < count; ++i) {
        db[i] += 20 * std::log10(std::hypot(last[i] - before[i] * twice_cosine[i] / 2,
                                            before[i] * std::sin(radians[i])));
    }
}

}  // namespace

Biquad EqFilter::prototype(double sample_rate) const noexcept {
    const double a = std::pow(10.0, gain_db / 40);
    // A `Biquad` is scaled to its poles, which may lie to one side of `hz`.
    const auto shifted = [&](const Shape& to) {
        const double radians_per_hz = std::numbers::pi / sample_rate;
        const double poles = std::tan(hz * radians_per_hz) * to.pole_ratio;
        return Biquad{std::atan(poles) / radians_per_hz, q, to.high, to.band, to.low};
    };
    switch (type) {
        case Type::peak:
            return {hz, a * q, 1, a / q, 1};
        case Type::low_shelf:
            return shifted({1 / std::sqrt(a), 1, a / q, a * a});
        case Type::high_shelf:
            return shifted({std::sqrt(a), a * a, a / q, 1});
        case Type::low_pass:
            return Biquad::low_pass(hz, q);
        case Type::high_pass:
            return Biquad::high_pass(hz, q);
        case Type::band_pass:
            return {hz, q, 0, 1 / q, 0};
        case Type::notch:
            return {hz, q, 1, 0, 1};
        case Type::all_pass:
            return {hz, q, 1, -1 / q, 1};
        case Type::first_order_low_pass:
            return Biquad::first_order_low_pass(hz);
        case Type::first_order_high_pass:
            return {hz, 0.5, 1, 1, 0};
        case Type::first_order_all_pass:
            return {hz, 0.5, -1, 0, 1};
        case Type::section:
            break;
    }
    return shifted(shape);
}

double GraphicEq::gain_db(double hz) const noexcept {
    const auto above = std::ranges::upper_bound(points, hz, {}, &Point::hz);
    if (above == points.begin()) {
        return above->gain_db;
    }
    const Point& below = *(above - 1);
    if (above == points.end()) {
        return below.gain_db;
    }
    return std::lerp(below.gain_db, above->gain_db,
                     std::log(hz / below.hz) / std::log(above->hz / below.hz));
}

void EqCurve::append(const EqCurve& next) {
    gain_db += next.gain_db;
    delay_ms += next.delay_ms;
    filters.insert(filters.end(), next.filters.begin(), next.filters.end());
    graphics.insert(graphics.end(), next.graphics.begin(), next.graphics.end());
    impulses.insert(impulses.end(), next.impulses.begin(), next.impulses.end());
}

void EqPaths::append(const EqPaths& next) {
    direct.append(next.direct);
    if (crossfeed) {
        crossfeed->curve.append(next.direct);
    } else {
        crossfeed = next.crossfeed;
    }
}

double power_gain(const Biquad& section, double hz, double sample_rate) noexcept {
    const double w = std::tan(std::numbers::pi * std::min(hz / sample_rate, 0.5)) /
                     std::tan(std::numbers::pi * section.hz / sample_rate);
    const auto power = [w](double high, double band, double low) {
        return (low - high * w * w) * (low - high * w * w) + band * band * w * w;
    };
    return power(section.high, section.band, section.low) / power(1, 1 / section.q, 1);
}

std::vector<double> response_db(const EqCurve& curve, std::span<const double> hz) {
    constexpr double floor_db = -200;
    std::vector<double> db(hz.size(), curve.gain_db);
    for (const EqFilter& filter : curve.filters) {
        const Biquad section = filter.prototype(eq_reference_rate);
        for (std::size_t i = 0; i < hz.size(); ++i) {
            db[i] += 10 * std::log10(filter.hz < eq_reference_rate / 2
                                         ? power_gain(section, hz[i], eq_reference_rate)
                                         : section.low * section.low);
        }
    }
    for (const GraphicEq& graphic : curve.graphics) {
        for (std::size_t i = 0; i < hz.size(); ++i) {
            db[i] += graphic.gain_db(hz[i]);
        }
    }
    for (const auto& impulse : curve.impulses) {
        add_impulse_db(*impulse, hz, db);
    }
    for (double& gain : db) {
        gain = std::max(gain, floor_db);
    }
    return db;
}

}  // namespace upmix
