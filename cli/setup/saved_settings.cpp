#include "cli/setup/saved_settings.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "base/file_io.hpp"
#include "base/text.hpp"
#include "cli/control/set.hpp"
#include "config/configuration.hpp"
#include "config/notes.hpp"

namespace upmix::cli {
namespace {

constexpr std::string_view old_values_notes = "setup-settings";
/// "path", and "before" and "after" with the file's bytes. One that is empty means no file.
constexpr std::string_view old_file_notes = "setup-config";

std::string snapshot(const std::string& path) {
    return access(path.c_str(), F_OK) == 0 ? "file:" + read_file(path) : "";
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

    const std::string path = saved.paths().files.front();
    const std::string before = snapshot(path);
    Notes file = read_notes(old_file_notes)
                     .value_or(Notes{{"path", path}, {"before", before}, {"after", before}});
    set({.assignments = assignments, .save = true});
    if (file["after"] == before) {
        file["after"] = snapshot(path);
        write_notes(old_file_notes, file);
    }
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
        std::vector<std::string> assignments;
        for (const auto& [key, value] : *values) {
            assignments.push_back(fmt::format("{}={}", key, value));
        }
        set({.assignments = assignments, .save = true});
    }
    erase_notes(old_file_notes);
    erase_notes(old_values_notes);
    return values.has_value();
}

}  // namespace upmix::cli
