#pragma once

#include <cstddef>

// What one equaliser file may hold, with all that it includes. docs/equalisers.md states these.
namespace upmix::eq_limits {

inline constexpr std::size_t filters_per_channel = 128;
inline constexpr std::size_t graphic_points_per_channel = 32'768;
inline constexpr std::size_t channel_choices = 256;
inline constexpr std::size_t files = 32;
inline constexpr std::size_t audio_bytes = std::size_t{64} << 20;
/// REW's export of 256k samples at 44.1 kHz just fits.
inline constexpr double impulse_seconds = 6;
inline constexpr double delay_ms = 1000;

inline constexpr double lowest_gain_db = -120;
inline constexpr double highest_gain_db = 60;
inline constexpr double lowest_hz = 1;
inline constexpr double highest_hz = 384'000;
inline constexpr double lowest_q = 0.001;
inline constexpr double highest_q = 1000;

}  // namespace upmix::eq_limits
