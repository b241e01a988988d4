#pragma once

#include <functional>
#include <string>

#include "calibration/survey.hpp"
#include "cli/routing/audio_session.hpp"
#include "cli/routing/speaker_stream.hpp"

namespace upmix::cli {

/// Where a calibration plays, and where it listens.
struct Rig {
    DirectWiring speakers;
    Graph::Node microphone;  ///< A source, or a sink whose monitor is recorded.
};

/// The node called `name`, or the default microphone. Throws an error for people.
[[nodiscard]] Graph::Node find_microphone(const Graph& graph, const std::string& name,
                                          const std::string& device);

/// Plays `programme` straight to the speakers, and calls `starting` with each slot. It lowers the
/// programme's `highest_hz` to what the device's rate can carry.
[[nodiscard]] calibration::Recording record_programme(
    AudioSession& session, const Rig& rig, calibration::Programme& programme,
    const std::function<void(std::size_t)>& starting);

}  // namespace upmix::cli
