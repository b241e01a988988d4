#include "gui/model/change_keeper.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "client/saving.hpp"
#include "config/save.hpp"
#include "gui/glib/translate.hpp"

namespace upmix::gui {
namespace {

/// As `adopt_saved`, but another device may have taken over since the changes were made, and what
/// was meant for the last one must not be forced on it.
void hand_over_to_file(const DaemonClient& daemon, const Assignments& saved,
                       const std::string& device) {
    std::vector<std::string> keys(saved.size());
    std::ranges::transform(saved, keys.begin(), &Assignment::key);
    daemon.reload();
    daemon.unset(keys);
    for (const Assignment& change : saved) {
        // The daemon's own `--set` outranks the file.
        if (daemon.get(change.key()) != change.value() &&
            (change.setting().selects_device || daemon.status().section == device)) {
            daemon.set({change});
        }
    }
}

}  // namespace

const DaemonClient& ChangeKeeper::daemon() {
    if (!daemon_) {
        daemon_ = DaemonClient::find_running();
    }
    if (!daemon_) {
        throw std::runtime_error(tr("The upmixer is not running"));
    }
    return *daemon_;
}

void ChangeKeeper::change(const Assignment& change, Scope scope) {
    const std::string device = daemon().status().section;
    if (unsaved_ && (unsaved_->scope != scope || unsaved_->device != device ||
                     change.setting().selects_device)) {
        save();
    }
    Unsaved unsaved = unsaved_ ? *unsaved_ : Unsaved{daemon().config_paths(), device, scope, {}};
    daemon().set({change});
    merge_assignments({change}, unsaved.changes);
    unsaved_ = std::move(unsaved);
    // The next change is for another device, or a layout is the answer to an offer.
    if (change.setting().selects_device || change.key() == "output.layout") {
        save();
    }
}

void ChangeKeeper::save() {
    const std::optional<Unsaved> unsaved = std::exchange(unsaved_, std::nullopt);
    if (!unsaved) {
        return;
    }
    if (unsaved->scope == Scope::device && !unsaved->device.empty()) {
        save_for_device(unsaved->changes, unsaved->paths, unsaved->device);
    } else {
        save_settings(unsaved->changes, unsaved->paths, unsaved->device);
    }
    if (const std::optional<DaemonClient> running = DaemonClient::find_running()) {
        hand_over_to_file(*running, unsaved->changes, unsaved->device);
    }
}

void ChangeKeeper::reset(const std::vector<std::string>& keys) {
    save();
    forget_saved(daemon(), keys);
}

}  // namespace upmix::gui
