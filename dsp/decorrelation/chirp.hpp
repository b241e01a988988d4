#pragma once

#include <cstddef>
#include <vector>

#include "dsp/timing.hpp"

namespace upmix {

/// Chirps of different voices are uncorrelated with each other.
inline constexpr std::size_t chirp_voice_count = 8;

/// The impulse response of the chirp decorrelator (EP 2 162 882, equations 19 to 21): a flat
/// filter of unit energy. Above 2.5 kHz it is a falling chirp with noise in its phase. Below, it
/// shifts the phase by plus and minus 90 degrees in turn, in bands of equal width in octaves.
///
/// It is `lead_in` frames late, as a phase shift starts to ring before its time; 8 ms is enough.
[[nodiscard]] std::vector<float> chirp_response(const Timing& timing, std::size_t voice,
                                                std::size_t lead_in);

}  // namespace upmix
