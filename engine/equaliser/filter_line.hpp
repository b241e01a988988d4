#pragma once

#include <optional>

#include "dsp/equaliser/curve.hpp"
#include "engine/equaliser/scanner.hpp"

// The lines that describe filters. Each function reads to the end, or throws `EqFault`.
namespace upmix {

/// What follows `Filter 1:`, such as `ON PK Fc 105 Hz Gain 5.5 dB Q 0.70`. Nothing for a filter
/// that is off or has a gain of 0 dB, or an unused slot.
[[nodiscard]] std::optional<EqFilter> scan_filter(LineScanner& line);

/// A row of REW's table, such as `1 True Auto PK 66.00 -12.00 7.40 8.92`.
[[nodiscard]] std::optional<EqFilter> scan_filter_row(LineScanner& line);

/// What follows `GraphicEQ:`, such as `20 -0.5; 21 -0.6`. Nothing if it has no points.
[[nodiscard]] std::optional<GraphicEq> scan_graphic(std::string_view text);

/// A point of such a curve, if `hz` is within the limits.
[[nodiscard]] GraphicEq::Point graphic_point(double hz, double gain_db);

}  // namespace upmix
