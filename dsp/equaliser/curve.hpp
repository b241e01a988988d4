#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "dsp/transform/biquad_pair.hpp"

namespace upmix {

/// A filter's shape near Nyquist depends on the rate, and files do not name one. Where one is
/// needed to read a file or to draw its curve, it is this.
inline constexpr double eq_reference_rate = 48'000;

/// A filter of Robert Bristow-Johnson's Audio EQ Cookbook, one of first order, or any section.
struct EqFilter {
    enum class Type : std::uint8_t {
        peak,
        low_shelf,
        high_shelf,
        low_pass,
        high_pass,
        band_pass,
        notch,
        all_pass,
        first_order_low_pass,
        first_order_high_pass,
        first_order_all_pass,
        section,
    };

    /// A `Biquad` whose poles lie at `pole_ratio` times `hz`. The bilinear transform keeps `hz` in
    /// place, so the sections of one filter of higher order are all warped alike.
    struct Shape {
        double pole_ratio = 1;
        double high = 1;
        double band = 1;
        double low = 1;

        bool operator==(const Shape&) const = default;
    };

    Type type = Type::peak;
    double hz = 1000;    ///< Of a shelf, the middle of its slope.
    double gain_db = 0;  ///< Of a peak or a shelf.
    double q = Biquad::butterworth_q;
    Shape shape{};  ///< Of a `section`.

    /// Unless `hz` is under half of `sample_rate`, only its gain at 0 Hz holds.
    [[nodiscard]] Biquad prototype(double sample_rate) const noexcept;

    bool operator==(const EqFilter&) const = default;
};

/// Gains joined by lines that are straight over log frequency, and level beyond both ends.
struct GraphicEq {
    struct Point {
        double hz;
        double gain_db;

        bool operator==(const Point&) const = default;
    };
    std::vector<Point> points;  ///< At least one, by rising frequency.

    [[nodiscard]] double gain_db(double hz) const noexcept;

    bool operator==(const GraphicEq&) const = default;
};

struct ImpulseResponse {
    int sample_rate = 0;
    std::vector<float> taps;

    bool operator==(const ImpulseResponse&) const = default;
};

/// What an equaliser does to one channel, at any rate: all of these in series.
struct EqCurve {
    double gain_db = 0;
    double delay_ms = 0;
    std::vector<EqFilter> filters;
    std::vector<GraphicEq> graphics;
    std::vector<std::shared_ptr<const ImpulseResponse>> impulses;

    /// Puts `next` in series.
    void append(const EqCurve& next);

    bool operator==(const EqCurve&) const = default;
};

/// All that reaches one channel.
struct EqPaths {
    /// From the other side, in true stereo.
    struct Crossfeed {
        std::size_t from;
        EqCurve curve;

        bool operator==(const Crossfeed&) const = default;
    };

    EqCurve direct;
    std::optional<Crossfeed> crossfeed{};

    /// Puts `next` in series. If that has a crossfeed, this must be flat.
    void append(const EqPaths& next);

    bool operator==(const EqPaths&) const = default;
};

/// The power gain of `section` at `hz`, once the bilinear transform has taken it to `sample_rate`.
[[nodiscard]] double power_gain(const Biquad& section, double hz, double sample_rate) noexcept;

/// The curve's gain at each frequency, and never under -200 dB. Past a Nyquist frequency it stays
/// level. An impulse response costs one pass over its taps for each frequency.
///
/// As a filter nears Nyquist, all of its shape crowds up there. One at or past half of
/// `eq_reference_rate` therefore has its gain at 0 Hz everywhere.
[[nodiscard]] std::vector<double> response_db(const EqCurve& curve, std::span<const double> hz);

}  // namespace upmix
