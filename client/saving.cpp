#include "client/saving.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "config/presets.hpp"
#include "config/save.hpp"

namespace upmix {

std::vector<std::string> adopt_saved(const DaemonClient& daemon, const Assignments& saved) {
    std::vector<std::string> keys;
    for (const Assignment& change : saved) {
        keys.push_back(change.key());
    }
    daemon.reload();
    daemon.unset(keys);
    std::vector<std::string> overridden;
    for (const Assignment& change : saved) {
        if (daemon.get(change.key()) != change.value()) {
            daemon.set({change});
            overridden.push_back(change.key());
        }
    }
    return overridden;
}

void adopt_saved_for_device(const DaemonClient& daemon, const Assignments& saved,
                            const std::string& section) {
    daemon.reload();
    if (daemon.status().section == section) {
        std::vector<std::string> keys(saved.size());
        std::ranges::transform(saved, keys.begin(), &Assignment::key);
        daemon.unset(keys);
    }
}

std::string forget_saved(const DaemonClient& daemon, const std::vector<std::string>& keys) {
    std::string path = erase_settings(keys, daemon.config_paths(), daemon.status().section);
    if (!keys.empty()) {
        daemon.reload();
        daemon.unset(keys);
    }
    return path;
}

std::string save_as_preset(const DaemonClient& daemon, const std::string& name) {
    const Settings settings = daemon.settings();
    std::string path = save_preset(name, settings, daemon.config_paths());
    if (lower_case(settings.preset) == lower_case(name)) {
        daemon.reload();
    }
    return path;
}

}  // namespace upmix
