#pragma once

#include <span>
#include <string_view>

#include "engine/equaliser/lines.hpp"

namespace upmix {

inline constexpr std::string_view camilladsp_advice =
    "this is a CamillaDSP configuration, which is not read; write each biquad as a line such as "
    "\"Filter: ON PK Fc 100 Hz Gain -3 dB Q 2\", or name the WAV file of its Conv filter";

/// For text that is no equaliser of ours: whose it is, and what to do. Empty if that is unknown.
[[nodiscard]] std::string_view advice_on_other_format(std::span<const EqLine> lines);

}  // namespace upmix
