#include "cli/control/list.hpp"

#include <fmt/format.h>

#include <cstdio>

#include "base/text.hpp"
#include "cli/exit_status.hpp"
#include "client/client.hpp"
#include "config/configuration.hpp"

namespace upmix::cli {
namespace {

Settings settings_to_list() {
    if (const std::optional<DaemonClient> daemon = DaemonClient::find_running()) {
        return daemon->settings();
    }
    fmt::print(stderr, "upmix: upmixd is not running; it would start with these settings\n");
    Configuration configuration(ConfigPaths::standard());
    try {
        configuration.reload();
    } catch (const InputError& error) {
        fmt::print(stderr, "upmix: {}\n", printable(error.what()));
    }
    return configuration.resolve();
}

std::string shown(const Value& value) {
    const std::string text = to_text(value);
    return text.empty() ? R"("")" : text;
}

}  // namespace

int list() {
    const Settings settings = settings_to_list();
    const auto row = [](std::string_view key, std::string_view value, std::string_view normal,
                        std::string_view range) {
        fmt::print("{:<26} {:<11} {:<10} {}\n", key, printable(value), normal, range);
    };
    row("KEY", "VALUE", "DEFAULT", "ACCEPTS");
    for (const Setting& setting : all_settings()) {
        row(setting.key, shown(setting.get(settings)), shown(setting.default_value()),
            setting.range());
    }
    return exit_done;
}

}  // namespace upmix::cli
