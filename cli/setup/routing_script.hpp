#pragma once

#include <string_view>
#include <vector>

// The files that make WirePlumber 0.5 route for the daemon. The functions throw an `InputError`
// that names the file.

namespace upmix::cli {

struct ScriptFile {
    std::string_view name;
    std::string_view text;
};

/// Those of the folder `wireplumber/`, as they were when this program was built.
[[nodiscard]] std::vector<ScriptFile> routing_script_files();

/// Writes to the user's own folders those that no package has installed. True if WirePlumber would
/// now load something else than before.
bool install_routing_script();

/// Removes the user's copies. True if there were any.
bool remove_routing_script();

}  // namespace upmix::cli
