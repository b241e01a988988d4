#include "cli/control/preset.hpp"

#include <fmt/format.h>

#include <csignal>
#include <cstdio>

#include "base/text.hpp"
#include "cli/exit_status.hpp"
#include "client/client.hpp"
#include "client/saving.hpp"
#include "config/presets.hpp"

namespace upmix::cli {
namespace {

void list_presets(bool names_only) {
    const std::optional<DaemonClient> daemon = DaemonClient::find_running();
    const std::string in_use = daemon ? lower_case(to_text(daemon->get("preset"))) : "";
    for (const std::string& name :
         daemon ? daemon->presets() : preset_names(ConfigPaths::standard())) {
        const BuiltInPreset* built_in = find_built_in_preset(name);
        if (names_only) {
            fmt::print("{}\n", printable(name));
        } else {
            fmt::print("{} {:<10} {}\n", lower_case(name) == in_use ? '*' : ' ', printable(name),
                       built_in != nullptr ? built_in->summary : "Your own");
        }
    }
}

void switch_to_preset(const std::string& name) {
    const std::string checked_name = to_text(Assignment("preset", name).value());
    const DaemonClient daemon = DaemonClient::connect();
    daemon.load_preset(checked_name);

    // A preset is the lowest layer, so say why a part of it makes no difference.
    const Settings settings = daemon.settings();
    const ConfigPaths paths = daemon.config_paths();
    try {
        for (const Assignment& held : load_preset(checked_name, paths)) {
            if (const Value value = held.setting().get(settings); value != held.value()) {
                fmt::print(
                    stderr, "upmix: {} is {}, as {} overrides the preset\n", held.key(),
                    to_literal(value),
                    held.key() == output_gain_key ? "your own level" : "the config file or --set");
            }
        }
    } catch (const InputError&) {
        return;  // The daemon has presets that this environment does not see. It has switched.
    }
}

}  // namespace

int preset(const PresetOptions& options) {
    if (options.save_as) {
        std::signal(SIGXFSZ, SIG_IGN);  // A limit on file size then fails as a full disk does.
        fmt::print("Saved to {}\n",
                   printable(save_as_preset(DaemonClient::connect(), *options.save_as)));
    } else if (options.name) {
        switch_to_preset(*options.name);
    } else {
        list_presets(options.names_only);
    }
    return exit_done;
}

}  // namespace upmix::cli
