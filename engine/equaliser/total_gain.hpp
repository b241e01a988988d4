#pragma once

#include <string>
#include <string_view>

#include "dsp/equaliser/curve.hpp"

namespace upmix {

/// Why the parts of a curve, each within the limits of a gain, pass them together. Empty if they
/// do not. `label` names the speaker.
[[nodiscard]] std::string total_gain_fault(const EqCurve& curve, std::string_view label);

}  // namespace upmix
