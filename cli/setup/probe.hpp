#pragma once

#include "cli/routing/audio_session.hpp"

namespace upmix::cli {

/// Plays a moment of silence to the daemon's sink, as an app would. False unless the graph takes it
/// and the engine plays it to a device. With no such sink there is nothing to try, which is true.
[[nodiscard]] bool sound_arrives(AudioSession& session);

}  // namespace upmix::cli
