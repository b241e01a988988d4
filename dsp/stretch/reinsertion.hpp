#pragma once

#include "dsp/stretch/attack_remover.hpp"
#include "dsp/stretch/tape.hpp"

namespace upmix {

/// Adds `attack` to the stretched steady sound on `tape` with its onset near `due`, and returns
/// where the onset went. It moves up to 1 ms earlier or 2 ms later, to where the cross-correlation
/// shows that its fading edge joins the steady sound best.
FrameIndex reinsert(const Attack& attack, Tape& tape, FrameIndex due, int sample_rate);

}  // namespace upmix
