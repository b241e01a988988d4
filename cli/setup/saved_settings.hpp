#pragma once

#include <string>
#include <vector>

#include "client/client.hpp"

namespace upmix::cli {

/// Saves `KEY=VALUE` assignments, and notes what it takes to `restore_saved_settings`.
void save_reversibly(const DaemonClient& daemon, const std::vector<std::string>& assignments);

/// The same, in the section of one device.
void save_reversibly_for_device(const DaemonClient& daemon,
                                const std::vector<std::string>& assignments,
                                const std::string& section);

/// Puts the config file back byte for byte. If it has been edited since, the edits stay, and only
/// the settings get their old values. False if nothing was saved.
bool restore_saved_settings();

}  // namespace upmix::cli
