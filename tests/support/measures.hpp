#pragma once

#include <span>
#include <vector>

#include "tests/support/signals.hpp"

namespace upmix::test {

[[nodiscard]] double energy(std::span<const float> signal);
[[nodiscard]] double energy(const Audio& audio);
/// Of two energies. Finite even when one is zero.
[[nodiscard]] double ratio_db(double energy, double reference);
[[nodiscard]] float peak(std::span<const float> signal);
/// The energy of the difference, relative to the reference's.
[[nodiscard]] double error_db(std::span<const float> signal, std::span<const float> reference);
/// Normalised, at zero lag.
[[nodiscard]] double correlation(std::span<const float> a, std::span<const float> b);
/// The largest normalised correlation at any phase shift and any lag up to `max_lag` frames.
[[nodiscard]] double peak_correlation(std::span<const float> a, std::span<const float> b,
                                      std::size_t max_lag);
/// The energy in each third of an octave from `lowest_hz` up to `highest_hz`.
[[nodiscard]] std::vector<double> third_octaves_db(std::span<const float> signal, double lowest_hz,
                                                   double highest_hz, int rate = default_rate);

/// From `from_s` up to `to_s`, or to the end.
[[nodiscard]] Signal excerpt(const Signal& signal, double from_s, double to_s = 1e6,
                             int rate = default_rate);
[[nodiscard]] Audio excerpt(Audio audio, double from_s, double to_s = 1e6, int rate = default_rate);

}  // namespace upmix::test
