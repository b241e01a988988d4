#pragma once

#include <complex>
#include <cstddef>
#include <span>

namespace upmix {

/// The most that `continue_series` learns from.
inline constexpr std::size_t max_known_values = 24;

/// Fills `rest` with the sequel of `known`, one bin's values in successive frames, by linear
/// prediction (Burg's method). Up to four steady partials go on in amplitude and phase, and noise
/// dies away.
void continue_series(std::span<const std::complex<float>> known,
                     std::span<std::complex<float>> rest) noexcept;

}  // namespace upmix
