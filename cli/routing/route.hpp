#pragma once

#include <optional>
#include <string>

namespace upmix::cli {

struct RouteOptions {
    std::string app;        ///< A name or an id. Empty lists the apps.
    std::string direction;  ///< "in" or "out". Empty is in, unless only the preset is to change.
    std::optional<std::string> preset;
    bool no_preset = false;
};

/// `upmix route`: lists the apps that play, moves one into or out of the upmixer, or gives it a
/// preset.
int route(const RouteOptions& options);

}  // namespace upmix::cli
