#pragma once

#include "dsp/headphones/room.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/convolver.hpp"

namespace upmix {

/// The interaural coherence of sound that comes from all directions alike.
[[nodiscard]] float diffuse_coherence(float hz) noexcept;

/// A room's tail at the two ears: noise that dies away, sooner in the treble, and has the
/// `diffuse_coherence`. It starts at once, without the room's `tail_from_ms`.
[[nodiscard]] StereoResponse design_late_response(const RoomDesign& room, const Timing& timing);

}  // namespace upmix
