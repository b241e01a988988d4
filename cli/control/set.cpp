#include "cli/control/set.hpp"

#include <fmt/format.h>

#include <csignal>
#include <cstdio>

#include "base/text.hpp"
#include "cli/exit_status.hpp"
#include "cli/warn.hpp"
#include "client/client.hpp"
#include "client/saving.hpp"
#include "config/last_good.hpp"
#include "config/named_files.hpp"
#include "config/save.hpp"

namespace upmix::cli {
namespace {

/// A running daemon does this itself.
void keep_saved_as_last_good() {
    const ConfigPaths paths = ConfigPaths::standard();
    try {
        keep_last_good(read_stored_settings(paths), paths);
    } catch (const InputError& error) {
        fmt::print(stderr, "upmix: {}\n", error.what());
    }
}

void save_and_adopt(const Assignments& changes) {
    std::signal(SIGXFSZ, SIG_IGN);  // A limit on file size then fails as a full disk does.
    const std::optional<DaemonClient> daemon = DaemonClient::find_running();
    if (!daemon) {
        fmt::print("Saved to {}, for when upmixd starts\n",
                   printable(save_settings(changes, ConfigPaths::standard())));
        keep_saved_as_last_good();
        return;
    }
    fmt::print("Saved to {}\n",
               printable(save_settings(changes, daemon->config_paths(), daemon->status().section)));
    for (const std::string& key : adopt_saved(*daemon, changes)) {
        fmt::print(stderr, "upmix: upmixd's --set will override the saved {} at its next start\n",
                   key);
    }
}

void erase_and_adopt(const std::vector<std::string>& keys) {
    if (keys.empty()) {
        throw UsageError("--save needs the keys to take out of the config file");
    }
    std::signal(SIGXFSZ, SIG_IGN);
    const std::optional<DaemonClient> daemon = DaemonClient::find_running();
    fmt::print("No longer set in {}\n",
               printable(daemon ? forget_saved(*daemon, keys)
                                : erase_settings(keys, ConfigPaths::standard())));
    if (!daemon) {
        keep_saved_as_last_good();
    }
}

}  // namespace

int set(const SetOptions& options) {
    Assignments changes;
    for (const Assignment& change : parse_assignments(options.assignments)) {
        merge_assignments({anchor_path(change, ".")}, changes);
    }
    if (options.save) {
        warn_of(check_equalisers(changes));
        save_and_adopt(changes);
    } else {
        DaemonClient::connect().set(changes);
        warn_of(check_equalisers(changes));
    }
    return exit_done;
}

int unset(const UnsetOptions& options) {
    std::vector<std::string> keys;
    for (const std::string& key : options.keys) {
        keys.push_back(setting_named(key).key);
    }
    if (options.save) {
        erase_and_adopt(keys);
    } else {
        DaemonClient::connect().unset(keys);
    }
    return exit_done;
}

}  // namespace upmix::cli
