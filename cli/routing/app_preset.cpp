#include "cli/routing/app_preset.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>
#include <vector>

#include "base/text.hpp"
#include "cli/warn.hpp"
#include "client/client.hpp"
#include "config/presets.hpp"
#include "config/save.hpp"

namespace upmix::cli {
namespace {

/// A rule holds a name, as an id does not outlast its stream.
std::string name_for_rule(const std::string& app, const std::vector<AppStatus>& apps) {
    if (app.empty() || app.find_first_not_of("0123456789") != std::string::npos) {
        return app;
    }
    for (const AppStatus& known : apps) {
        if (app == known.name || (known.id != 0 && app == std::to_string(known.id))) {
            return known.name;
        }
    }
    throw std::runtime_error(fmt::format("no app is playing a stream with the id {}", app));
}

/// Why the app's preset is not heard now, if it is not.
std::vector<std::string> reasons_unheard(const std::string& name,
                                         const std::vector<AppStatus>& apps) {
    std::vector<std::string> others;
    for (const AppStatus& app : apps) {
        if (app.id == 0) {
            continue;
        }
        if (!app_matches(name, {app.name, app.program})) {
            others.push_back(app.name);
        } else if (app.treatment == "filtered") {
            return {cite(app.name) +
                    " comes through another program's filter, mixed with other apps, so its preset "
                    "has no effect now"};
        } else if (app.treatment == "direct" && app.playing) {
            return {cite(app.name) + " plays past the upmixer; `upmix route APP` sends it through"};
        } else {
            return {};
        }
    }
    return {
        fmt::format("no app called {} is playing now{}", cite(name), did_you_mean(name, others))};
}

}  // namespace

void choose_app_preset(const std::string& app, const std::optional<std::string>& preset) {
    const std::string chosen = preset ? checked_preset_name(*preset) : "";
    const std::optional<DaemonClient> daemon = DaemonClient::find_running();
    const std::vector<AppStatus> apps = daemon ? daemon->status().apps : std::vector<AppStatus>{};
    const std::string name = name_for_rule(app, apps);
    if (daemon) {
        daemon->set_app_preset(name, chosen);
    } else {
        save_app_preset({name}, chosen, ConfigPaths::standard());
    }
    if (!preset) {
        fmt::print("{} has no preset of its own\n", printable(name));
        return;
    }
    fmt::print("{} has the preset {}\n", printable(name), printable(chosen));
    if (daemon) {
        warn_of(reasons_unheard(name, apps));
    }
}

}  // namespace upmix::cli
