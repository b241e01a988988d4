#pragma once

#include <string>
#include <vector>

#include "cli/control/canvas.hpp"
#include "client/daemon_status.hpp"

namespace upmix::cli {

/// The room that the whole picture takes.
inline constexpr int meter_columns = 72;
inline constexpr int meter_rows = 23;

/// The speakers around the listener, seen from above, each with its level. With less room than
/// that takes, a plain list of bars.
[[nodiscard]] std::vector<std::string> draw_meter(const DaemonStatus& status, TerminalStyle style,
                                                  int columns = meter_columns,
                                                  int rows = meter_rows);

}  // namespace upmix::cli
