#pragma once

#include <string>

#include "client/daemon_status.hpp"

namespace upmix::cli {

struct StatusOptions {
    bool json = false;
};

/// `upmix status`: what the daemon is doing.
int status(const StatusOptions& options);

/// All works, but nothing is upmixed, for want of more speakers or of virtual ones.
[[nodiscard]] bool lacks_surround(const DaemonStatus& status) noexcept;
[[nodiscard]] std::string virtual_surround_remedy(const DaemonStatus& status);

[[nodiscard]] std::string status_text(const DaemonStatus& status);
[[nodiscard]] std::string status_json(const DaemonStatus& status);

}  // namespace upmix::cli
