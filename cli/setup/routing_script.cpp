#include "cli/setup/routing_script.hpp"

#include <cstdlib>
#include <filesystem>
#include <optional>
#include <sstream>
#include <string>
#include <system_error>

#include "base/file_io.hpp"

namespace upmix::cli {
namespace {

namespace fs = std::filesystem;

std::string variable_or(const char* name, const std::string& otherwise) {
    const char* value = std::getenv(name);
    return value != nullptr && *value == '/' ? value : otherwise;
}

bool is_script(const ScriptFile& file) {
    return file.name.ends_with(".lua");
}

fs::path place_under(const std::string& folder, const ScriptFile& file) {
    return fs::path(folder) / "wireplumber" /
           (is_script(file) ? "scripts/upmixd" : "wireplumber.conf.d") / file.name;
}

fs::path own_path(const ScriptFile& file) {
    const std::string home = variable_or("HOME", "");
    return place_under(is_script(file) ? variable_or("XDG_DATA_HOME", home + "/.local/share")
                                       : variable_or("XDG_CONFIG_HOME", home + "/.config"),
                       file);
}

std::optional<std::string> text_at(const fs::path& path) {
    std::error_code ignored;
    return fs::is_regular_file(path, ignored) ? std::optional(read_file(path)) : std::nullopt;
}

/// What WirePlumber finds if the user has no copy.
std::optional<std::string> packaged_text(const ScriptFile& file) {
    std::istringstream folders(variable_or("XDG_DATA_DIRS", "/usr/local/share") + ":/usr/share");
    for (std::string folder; std::getline(folders, folder, ':');) {
        if (std::optional<std::string> text = text_at(place_under(folder, file))) {
            return text;
        }
    }
    return std::nullopt;
}

/// With the folders that this leaves empty, up to WirePlumber's own.
bool remove_own(const ScriptFile& file) {
    std::error_code ignored;
    fs::path path = own_path(file);
    const bool removed = fs::remove(path, ignored);
    while (removed && path.filename() != "wireplumber" && fs::remove(path.parent_path(), ignored)) {
        path = path.parent_path();
    }
    return removed;
}

}  // namespace

bool install_routing_script() {
    bool changed = false;
    for (const ScriptFile& file : routing_script_files()) {
        const std::optional<std::string> own = text_at(own_path(file));
        const std::optional<std::string> packaged = packaged_text(file);
        changed = changed || (own ? own : packaged) != file.text;
        if (packaged == file.text) {
            remove_own(file);  // It would hide the package's next version.
        } else if (own != file.text) {
            update_file(own_path(file), [&] { return std::string(file.text); });
        }
    }
    return changed;
}

bool remove_routing_script() {
    bool removed = false;
    for (const ScriptFile& file : routing_script_files()) {
        removed = remove_own(file) || removed;
    }
    return removed;
}

}  // namespace upmix::cli
