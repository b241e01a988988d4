#pragma once

#include <optional>
#include <stdexcept>
#include <vector>

#include "calibration/programme.hpp"
#include "calibration/room_response.hpp"

namespace upmix::calibration {

/// What the microphone heard from the moment that a `Programme` started.
struct Recording {
    int sample_rate;
    std::vector<std::vector<float>> channels;  ///< One, or left and right.
};

/// The recording will not do. `what()` says why, and what to try.
class BadRecording : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Each speaker's response.
struct Survey {
    struct Path {
        RoomResponse response;
        bool bass_only;
        /// How much sooner it reaches the left capsule of a stereo microphone than the right.
        double left_lead_s = 0;
        /// By how much the response starts after `latency_s`, as its device is that much later.
        double start_s = 0;
    };

    std::vector<std::optional<Path>> paths;  ///< By channel. Empty if nothing was heard.
    RoomResponse noise;                      ///< What the same measurement makes of no speaker.
    double latency_s;  ///< From playing to recording, with the way through the air.
    double drift;      ///< How much faster the microphone's clock runs: 1e-6 is 1 ppm.
};

/// Throws `BadRecording`.
[[nodiscard]] Survey survey(const Programme& programme, const Recording& recording);

}  // namespace upmix::calibration
