#pragma once

#include <optional>
#include <string>

namespace upmix::cli {

struct PresetOptions {
    std::optional<std::string> name;     ///< The preset to switch to.
    std::optional<std::string> save_as;  ///< The preset to make of the present settings.
    bool names_only = false;
};

/// `upmix preset`: switches to a preset, saves one, or lists them.
int preset(const PresetOptions& options);

}  // namespace upmix::cli
