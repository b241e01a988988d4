// The command line of `upmixd`.

#include <CLI/CLI.hpp>
#include <chrono>
#include <cstdlib>
#include <exception>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "config/configuration.hpp"
#include "daemon/daemon.hpp"
#include "daemon/system/file_queue.hpp"
#include "daemon/system/log.hpp"

namespace upmix::daemon {
namespace {

constexpr int exit_failed = 1;
constexpr int exit_wrong_usage = 2;

Configuration configuration_for(const std::string& file, const std::vector<std::string>& texts) {
    Assignments assignments;
    for (const Assignment& assignment : parse_assignments(texts)) {
        assignments.push_back(anchor_path(assignment, "."));
    }
    return Configuration(file.empty() ? ConfigPaths::standard()
                                      : ConfigPaths::named(std::filesystem::absolute(file)),
                         assignments);
}

int run(int argc, char** argv) {
    CLI::App app("Upmixes stereo to surround, as a sink in PipeWire.", "upmixd");
    app.set_version_flag("--version", "upmixd " UPMIX_VERSION);
    std::string file;
    std::vector<std::string> assignments;
    app.add_option("--config", file, "Read this config file, not the usual one")->type_name("FILE");
    app.add_option("--set", assignments, "Override a setting; may be repeated")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);

    std::optional<Configuration> configuration;
    try {
        app.parse(argc, argv);
        configuration = configuration_for(file, assignments);
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? 0 : exit_wrong_usage;
    } catch (const InputError& error) {
        log(Severity::error, error.what());
        return exit_wrong_usage;
    }
    run_daemon(std::move(*configuration));
    return 0;
}

}  // namespace
}  // namespace upmix::daemon

int main(int argc, char** argv) {
    using namespace upmix::daemon;
    int status = exit_failed;
    try {
        status = run(argc, argv);
    } catch (const std::exception& error) {
        log(Severity::error, error.what());
    }
    if (!FileQueue::wait_for_threads(std::chrono::seconds{1})) {
        std::_Exit(status);  // A thread that hangs in a file could wake among destroyed statics.
    }
    return status;
}
