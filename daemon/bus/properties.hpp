#pragma once

#include <vector>

#include "bus/object.hpp"
#include "daemon/control.hpp"

namespace upmix::daemon {

/// The daemon's D-Bus properties. `control` must outlive them.
[[nodiscard]] std::vector<bus::Property> properties_of(const Control& control);

}  // namespace upmix::daemon
