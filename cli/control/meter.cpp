#include "cli/control/meter.hpp"

#include <fmt/format.h>
#include <langinfo.h>
#include <unistd.h>

#include <chrono>
#include <clocale>
#include <cstdlib>
#include <string_view>

#include "cli/control/full_screen.hpp"
#include "cli/control/meter_picture.hpp"
#include "cli/exit_status.hpp"
#include "client/client.hpp"

namespace upmix::cli {
namespace {

constexpr std::chrono::milliseconds frame_time{50};

std::string_view environment_variable(const char* name) {
    const char* value = std::getenv(name);
    return value != nullptr ? value : "";
}

bool locale_is_utf8() {
    return std::setlocale(LC_CTYPE, "") != nullptr &&
           std::string_view(nl_langinfo(CODESET)) == "UTF-8";
}

}  // namespace

int meter(const MeterOptions& options) {
    const DaemonClient daemon = DaemonClient::connect();
    const bool terminal = isatty(STDOUT_FILENO) != 0 && environment_variable("TERM") != "dumb";
    const TerminalStyle style{.unicode = locale_is_utf8(),
                              .colour = terminal && environment_variable("NO_COLOR").empty()};
    if (options.once || !terminal) {
        for (const std::string& line : draw_meter(daemon.status(), style)) {
            fmt::print("{}\n", line);
        }
        return exit_done;
    }
    const FullScreen screen;
    do {
        // The last column stays empty: clearing the rest of a full line would erase it.
        const auto [columns, rows] = FullScreen::size();
        FullScreen::show(draw_meter(daemon.status(), style, columns - 1, rows));
    } while (screen.wait(frame_time));
    return exit_done;
}

}  // namespace upmix::cli
