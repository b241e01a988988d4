#include "cli/control/get.hpp"

#include <fmt/core.h>

#include "cli/control/client.hpp"
#include "cli/exit_status.hpp"

namespace upmix::cli {

int get(const GetOptions& options) {
    const Setting& setting = setting_named(options.key);
    fmt::print("{}\n", to_text(DaemonClient::connect().get(setting.key)));
    return exit_done;
}

}  // namespace upmix::cli
