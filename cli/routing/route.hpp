#pragma once

#include <string>

namespace upmix::cli {

struct RouteOptions {
    std::string app;  ///< A name or an id. Empty lists the apps.
    std::string direction = "in";
};

/// `upmix route`: lists the apps that play, or moves one into or out of the upmixer.
int route(const RouteOptions& options);

}  // namespace upmix::cli
