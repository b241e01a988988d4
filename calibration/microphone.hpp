#pragma once

#include "calibration/survey.hpp"
#include "dsp/equaliser/curve.hpp"

namespace upmix::calibration {

/// Takes the microphone's own `gains` out of each response and the noise, together with the phase
/// that they imply. Only their shape counts, not their level.
void remove_microphone(Survey& survey, const GraphicEq& gains);

}  // namespace upmix::calibration
