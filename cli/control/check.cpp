#include "cli/control/check.hpp"

#include <fmt/format.h>

#include <cstdio>
#include <sstream>

#include "base/text.hpp"
#include "cli/exit_status.hpp"
#include "cli/warn.hpp"
#include "client/client.hpp"
#include "config/configuration.hpp"
#include "config/named_files.hpp"

namespace upmix::cli {
namespace {

ConfigPaths paths_to_check(const CheckOptions& options) {
    if (options.file) {
        if (options.file->empty()) {
            throw UsageError("the file's name is empty");
        }
        return ConfigPaths::named(*options.file);
    }
    const std::optional<DaemonClient> daemon = DaemonClient::find_running();
    return daemon ? daemon->config_paths() : ConfigPaths::standard();
}

void print_understood(const ConfigFile& file) {
    std::istringstream text(file.text());
    for (std::string line; std::getline(text, line);) {
        fmt::print("{}\n", printable(line));
    }
}

}  // namespace

int check(const CheckOptions& options) {
    Configuration configuration(paths_to_check(options));
    try {
        configuration.reload();
        warn_of(check_equalisers(configuration.file().settings));
        for (const DeviceSection& device : configuration.file().devices) {
            warn_of(check_equalisers(device.settings));
        }
    } catch (const InputError& error) {
        // With nothing ahead of FILE:LINE:, as editors expect.
        fmt::print(stderr, "{}\n", printable(error.what()));
        return exit_failed;
    }
    const ConfigFile& file = configuration.file();
    if (options.print) {
        print_understood(file);
    } else if (file.path.empty()) {
        fmt::print("{}: no such file, so the defaults apply\n",
                   printable(configuration.paths().files.at(0)));
    } else {
        fmt::print("{}: OK\n", printable(file.path));
    }
    return exit_done;
}

}  // namespace upmix::cli
