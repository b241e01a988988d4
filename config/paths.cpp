#include "config/paths.hpp"

#include <pwd.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <string_view>

#include "base/file_io.hpp"

namespace upmix {
namespace {

std::string environment_or(const char* name, const std::string& fallback) {
    const char* value = std::getenv(name);
    return value != nullptr && *value != '\0' ? value : fallback;
}

std::string home_folder() {
    if (std::string home = environment_or("HOME", ""); !home.empty()) {
        return home;
    }
    const passwd* user = getpwuid(getuid());
    return user != nullptr ? user->pw_dir : "";
}

/// The user's folder first. The XDG specification says to ignore relative paths.
std::vector<std::string> xdg_config_folders() {
    std::string own = environment_or("XDG_CONFIG_HOME", "");
    if (!own.starts_with('/')) {
        own = home_folder() + "/.config";
    }
    std::vector<std::string> folders{own};
    const std::string shared = environment_or("XDG_CONFIG_DIRS", "/etc/xdg");
    for (std::size_t start = 0; start < shared.size();) {
        const std::size_t end = std::min(shared.find(':', start), shared.size());
        if (shared[start] == '/') {
            folders.push_back(shared.substr(start, end - start));
        }
        start = end + 1;
    }
    return folders;
}

}  // namespace

ConfigPaths ConfigPaths::standard() {
    ConfigPaths paths;
    for (const std::filesystem::path folder : xdg_config_folders()) {
        paths.files.push_back(folder / "upmixd/upmixd.conf");
        paths.preset_folders.push_back(folder / "upmixd/presets");
    }
    return paths;
}

ConfigPaths ConfigPaths::named(const std::string& file) {
    ConfigPaths paths = presets_only();
    paths.files = {file};
    paths.required = true;
    paths.preset_folders.insert(paths.preset_folders.begin(),
                                std::filesystem::path(file).replace_filename("presets"));
    return paths;
}

ConfigPaths ConfigPaths::presets_only() {
    ConfigPaths paths = standard();
    paths.files.clear();
    return paths;
}

std::string ConfigPaths::find_file() const {
    for (const std::string& file : files) {
        std::error_code ignored;
        // A dangling link counts as a file, so that reading it reports the fault.
        if (required || std::filesystem::exists(std::filesystem::symlink_status(file, ignored))) {
            return file;
        }
    }
    return {};
}

Assignment anchor_path(const Assignment& assignment, const std::string& folder) {
    const std::string path = to_text(assignment.value());
    if (!assignment.setting().is_path || path.empty() || path.starts_with('/')) {
        return assignment;
    }
    if (path.starts_with("~/")) {
        return {assignment.key(), home_folder() + path.substr(1)};
    }
    std::error_code ignored;
    const std::filesystem::path base = std::filesystem::weakly_canonical(folder, ignored);
    return {assignment.key(), std::filesystem::absolute(base / path, ignored).string()};
}

}  // namespace upmix
