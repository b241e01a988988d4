#pragma once

#include <vector>

#include "config/app_status.hpp"
#include "daemon/desktop/app_inlets.hpp"

namespace upmix::daemon {

/// Each app's streams, as they are linked now, and then the rules that match none of them.
[[nodiscard]] std::vector<AppStatus> list_apps(const Situation& situation, const AppPlan& plan,
                                               const Layout& output);

}  // namespace upmix::daemon
