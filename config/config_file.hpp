#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "config/assignment.hpp"

namespace upmix {

/// Settings that hold while a certain device is the target.
struct DeviceSection {
    std::string name;  ///< A node's name, in which `*` and `?` are wildcards.
    Assignments settings;

    [[nodiscard]] bool matches(std::string_view device) const;
};

/// What a config file says.
struct ConfigFile {
    std::string path;
    Assignments settings;
    std::vector<DeviceSection> devices;
};

}  // namespace upmix
