#pragma once

#include <optional>
#include <string>
#include <vector>

#include "calibration/survey.hpp"
#include "calibration/tone.hpp"

namespace upmix::calibration {

/// The most that `speakers.NAME.distance_m` takes.
inline constexpr double farthest_speaker_m = 20;

/// And `speakers.NAME.lag_ms`.
inline constexpr double longest_device_lag_ms = 500;

struct SpeakerResult {
    Speaker speaker;
    bool heard = false;  ///< The rest holds only if it was.
    double distance_m = 0;
    std::optional<double> lag_ms{};  ///< Only of a set of several devices.
    double trim_db = 0;              ///< Never above 0.
    bool inverted = false;
    Tone tone{};  ///< With 0 dB at the level that the trims aim for.
};

/// What a room needs.
struct Calibration {
    std::vector<SpeakerResult> speakers;  ///< In the layout's order.
    std::optional<double> crossover_hz;   ///< If there are small speakers, and a subwoofer.
    std::vector<std::string> notes;       ///< Sentences for the listener.
    std::vector<std::string> faults;      ///< As those, but the result must not be used.
};

/// An unknown latency hides the true distances, so each device's nearest speaker is put at
/// `nearest_m`, or nearer if the last would otherwise be past `farthest_speaker_m`.
[[nodiscard]] Calibration calibrate(const Programme& programme, const Survey& survey,
                                    double nearest_m);

}  // namespace upmix::calibration
