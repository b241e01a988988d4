#pragma once

#include "calibration/pass_band.hpp"
#include "calibration/room_response.hpp"

namespace upmix::calibration {

/// A speaker's direct sound.
struct Arrival {
    double time_s;  ///< From the start of the response.
    bool inverted;
};

/// The first strong peak of the envelope, which need not be the highest.
[[nodiscard]] Arrival broadband_arrival(const RoomResponse& response);

/// A subwoofer has no sharp onset, and its own filter makes it late. This takes out the phase that
/// its frequency response implies, and finds the delay that is left, however long that is.
[[nodiscard]] Arrival bass_arrival(const RoomResponse& response, const RoomResponse& noise,
                                   const PassBand& band);

/// How much later `second` is than `first`, a measurement of the same path.
[[nodiscard]] double lag_s(const RoomResponse& first, const RoomResponse& second);

}  // namespace upmix::calibration
