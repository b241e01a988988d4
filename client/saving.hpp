#pragma once

#include <string>
#include <vector>

#include "client/client.hpp"

// Changes that last: they go to a running daemon's config file, and are in force on return. All of
// these throw what `DaemonClient` and `save_settings` throw.

namespace upmix {

/// Makes the daemon take `saved` from its file, so that later edits of the file still count.
/// Returns the keys that the daemon's own `--set` will override at its next start.
std::vector<std::string> adopt_saved(const DaemonClient& daemon, const Assignments& saved);

/// As `adopt_saved`, for what was saved for one device. Unsaved changes stay unless it plays.
void adopt_saved_for_device(const DaemonClient& daemon, const Assignments& saved,
                            const std::string& section);

/// Takes `keys` out of the file and out of the unsaved changes, so that the preset or the default
/// holds. Returns the file's path.
std::string forget_saved(const DaemonClient& daemon, const std::vector<std::string>& keys);

/// Stores the settings in force as the user's preset `name`, and returns its file's path.
std::string save_as_preset(const DaemonClient& daemon, const std::string& name);

}  // namespace upmix
