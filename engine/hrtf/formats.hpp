#pragma once

#include <cstddef>
#include <string>

#include "dsp/headphones/hrir_set.hpp"

// The readers behind `load_hrirs`. Each returns responses at the file's own rate, and throws
// `std::runtime_error` with the cause alone.
namespace upmix {

/// The measurements nearest to the speakers of every layout.
[[nodiscard]] HrirSet read_sofa(const std::string& path);
[[nodiscard]] HrirSet read_hesuvi(const std::string& path);

/// How many frames of a response are used at a file's rate. Throws for a rate that is not audio.
[[nodiscard]] std::size_t longest_response(double sample_rate);

}  // namespace upmix
