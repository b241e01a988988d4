#include "cli/setup/saved_settings.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <functional>

#include "base/file_io.hpp"
#include "base/text.hpp"
#include "cli/control/set.hpp"
#include "client/saving.hpp"
#include "config/configuration.hpp"
#include "config/notes.hpp"
#include "config/save.hpp"

namespace upmix::cli {
namespace {

constexpr std::string_view old_values_notes = "setup-settings";
/// By "KEY SECTION". A value is empty if the section did not hold the key.
constexpr std::string_view old_device_values_notes = "setup-device-settings";
/// "path", and "before" and "after" with the file's bytes. One that is empty means no file.
constexpr std::string_view old_file_notes = "setup-config";

std::string snapshot(const std::string& path) {
    return access(path.c_str(), F_OK) == 0 ? "file:" + read_file(path) : "";
}

/// Notes the bytes of the config file at `path`, before and after `save`.
void save_with_snapshots(const std::string& path, const std::function<void()>& save) {
    const std::string before = snapshot(path);
    Notes file = read_notes(old_file_notes)
                     .value_or(Notes{{"path", path}, {"before", before}, {"after", before}});
    save();
    if (file["after"] == before) {
        file["after"] = snapshot(path);
        write_notes(old_file_notes, file);
    }
}

std::string value_in_section(const ConfigFile& file, const std::string& name,
                             const std::string& key) {
    std::string value;
    for (const DeviceSection& section : file.devices) {
        const auto held = std::ranges::find(section.settings, key, &Assignment::key);
        if (section.name == name && held != section.settings.end()) {
            value = to_text(held->value());
        }
    }
    return value;
}

void restore_device_values(const Notes& values) {
    const std::optional<DaemonClient> daemon = DaemonClient::find_running();
    const ConfigPaths paths = daemon ? daemon->config_paths() : ConfigPaths::standard();
    for (const auto& [place, value] : values) {
        const std::string key = place.substr(0, place.find(' '));
        const std::string section = place.substr(place.find(' ') + 1);
        if (value.empty()) {
            erase_for_device(key, paths, section);
        } else {
            save_for_device({{key, value}}, paths, section);
        }
    }
    if (daemon) {
        daemon->reload();
    }
}

}  // namespace

void save_reversibly(const DaemonClient& daemon, const std::vector<std::string>& assignments) {
    Configuration saved(daemon.config_paths());
    saved.reload();
    Notes values = read_notes(old_values_notes).value_or(Notes{});
    for (const Assignment& change : parse_assignments(assignments)) {
        values.emplace(change.key(), to_text(change.setting().get(saved.resolve())));
    }
    write_notes(old_values_notes, values);

    save_with_snapshots(saved.paths().files.front(),
                        [&] { set({.assignments = assignments, .save = true}); });
}

void save_reversibly_for_device(const DaemonClient& daemon,
                                const std::vector<std::string>& assignments,
                                const std::string& section) {
    const ConfigPaths paths = daemon.config_paths();
    const ConfigFile file = read_stored_settings(paths).file;
    const Assignments changes = parse_assignments(assignments);
    Notes values = read_notes(old_device_values_notes).value_or(Notes{});
    for (const Assignment& change : changes) {
        values.emplace(change.key() + ' ' + section, value_in_section(file, section, change.key()));
    }
    write_notes(old_device_values_notes, values);

    save_with_snapshots(paths.files.front(), [&] { save_for_device(changes, paths, section); });
    adopt_saved_for_device(daemon, changes, section);
}

bool restore_saved_settings() {
    Notes file = read_notes(old_file_notes).value_or(Notes{});
    const std::optional<Notes> values = read_notes(old_values_notes);
    if (file.size() == 3 && snapshot(file["path"]) == file["after"]) {
        const std::string& path = file["path"];
        if (const std::string& before = file["before"]; before.empty()) {
            unlink(follow_links(path).c_str());
        } else {
            update_file(path, [&] { return before.substr(before.find(':') + 1); });
        }
        fmt::print("Restored {}\n", printable(path));
        if (const std::optional<DaemonClient> daemon = DaemonClient::find_running()) {
            daemon->reload();
        }
    } else if (values) {
        if (const std::optional<Notes> device_values = read_notes(old_device_values_notes)) {
            restore_device_values(*device_values);
        }
        std::vector<std::string> assignments;
        for (const auto& [key, value] : *values) {
            assignments.push_back(fmt::format("{}={}", key, value));
        }
        set({.assignments = assignments, .save = true});
    }
    erase_notes(old_file_notes);
    erase_notes(old_values_notes);
    erase_notes(old_device_values_notes);
    return values.has_value();
}

}  // namespace upmix::cli
