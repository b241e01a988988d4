#pragma once

namespace upmix::cli {

struct DefaultOptions {
    bool undo = false;
};

/// `upmix default`: makes the sink the system's default, and keeps the device that was the default
/// as its target.
int default_sink(const DefaultOptions& options);

}  // namespace upmix::cli
