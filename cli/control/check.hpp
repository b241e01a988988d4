#pragma once

#include <optional>
#include <string>

namespace upmix::cli {

struct CheckOptions {
    std::optional<std::string> file;  ///< Without it, the file that the daemon reads.
    bool print = false;
};

/// `upmix check`: reads a config file, and the presets that it names, as the daemon would.
int check(const CheckOptions& options);

}  // namespace upmix::cli
