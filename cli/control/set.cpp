#include "cli/control/set.hpp"

#include <fmt/core.h>

#include <csignal>
#include <cstdio>

#include "base/text.hpp"
#include "cli/exit_status.hpp"
#include "client/client.hpp"
#include "config/save.hpp"

namespace upmix::cli {
namespace {

/// Makes the daemon take the values from its file, so that later edits of the file still count.
void adopt_saved(const DaemonClient& daemon, const Assignments& saved) {
    std::vector<std::string> keys;
    for (const Assignment& change : saved) {
        keys.push_back(change.key());
    }
    daemon.reload();
    daemon.unset(keys);
    for (const Assignment& change : saved) {
        if (daemon.get(change.key()) != change.value()) {
            daemon.set({change});
            fmt::print(stderr,
                       "upmix: upmixd's --set will override the saved {} at its next start\n",
                       change.key());
        }
    }
}

void save_and_adopt(const Assignments& changes) {
    std::signal(SIGXFSZ, SIG_IGN);  // A limit on file size then fails as a full disk does.
    const std::optional<DaemonClient> daemon = DaemonClient::find_running();
    if (!daemon) {
        fmt::print("Saved to {}, for when upmixd starts\n",
                   printable(save_settings(changes, ConfigPaths::standard())));
        return;
    }
    fmt::print("Saved to {}\n",
               printable(save_settings(changes, daemon->config_paths(), daemon->status().target)));
    adopt_saved(*daemon, changes);
}

}  // namespace

int set(const SetOptions& options) {
    Assignments changes;
    for (const Assignment& change : parse_assignments(options.assignments)) {
        merge_assignments({anchor_path(change, ".")}, changes);
    }
    if (options.save) {
        save_and_adopt(changes);
    } else {
        DaemonClient::connect().set(changes);
    }
    return exit_done;
}

int unset(const UnsetOptions& options) {
    std::vector<std::string> keys;
    for (const std::string& key : options.keys) {
        keys.push_back(setting_named(key).key);
    }
    DaemonClient::connect().unset(keys);
    return exit_done;
}

}  // namespace upmix::cli
