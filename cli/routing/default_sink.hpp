#pragma once

#include <optional>
#include <string>

#include "cli/routing/audio_session.hpp"

namespace upmix::cli {

struct DefaultOptions {
    bool undo = false;
    std::optional<std::string> device;  ///< Empty leaves the choice to the desktop.
};

/// `upmix default`: makes the sink the system's default. The daemon goes on playing to the device
/// that was the default. With a `device`, it makes that one play instead.
int default_sink(const DefaultOptions& options);

/// Returns once `sink` is the default, or will be when it is plugged in.
void switch_default(AudioSession& session, const std::string& sink);

/// Goes back to the user's earlier choice, which is empty if there was none. `device` was the
/// default then.
void restore_default(AudioSession& session, const std::string& choice, const std::string& device);

/// Whether this value of `output.target` is not the user's, but one that upmixd 0.1 saved.
[[nodiscard]] bool is_pinned_target(const std::string& target);

}  // namespace upmix::cli
