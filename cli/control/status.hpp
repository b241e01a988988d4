#pragma once

#include <string>

#include "client/daemon_status.hpp"

namespace upmix::cli {

struct StatusOptions {
    bool json = false;
};

/// `upmix status`: what the daemon is doing.
int status(const StatusOptions& options);

[[nodiscard]] std::string status_text(const DaemonStatus& status);
[[nodiscard]] std::string status_json(const DaemonStatus& status);

}  // namespace upmix::cli
