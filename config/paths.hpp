#pragma once

#include <string>
#include <vector>

#include "config/assignment.hpp"

namespace upmix {

/// Where the config file and users' presets are. A default-constructed one has neither.
struct ConfigPaths {
    /// The places where the config file may be. The first that exists is read, and changes are
    /// saved to the very first.
    std::vector<std::string> files;
    /// Searched in order for `NAME.conf`. Presets are saved to the first.
    std::vector<std::string> preset_folders;
    /// The user named the file, so it is an error if it is missing.
    bool required = false;

    /// `upmixd/upmixd.conf` under `$XDG_CONFIG_HOME`, then under each of `$XDG_CONFIG_DIRS`.
    [[nodiscard]] static ConfigPaths standard();
    /// The file given with `--config`. Presets are beside it, then in the standard places.
    [[nodiscard]] static ConfigPaths named(const std::string& file);
    /// No config file, but the presets in the standard places.
    [[nodiscard]] static ConfigPaths presets_only();

    /// The file to read now, or an empty string if there is none.
    [[nodiscard]] std::string find_file() const;
};

/// If `assignment` sets a file's path, makes it absolute: `~/` is the home folder, and a relative
/// path starts at `folder`. The daemon's working folder then plays no part.
[[nodiscard]] Assignment anchor_path(const Assignment& assignment, const std::string& folder);

}  // namespace upmix
