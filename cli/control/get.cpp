#include "cli/control/get.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "cli/exit_status.hpp"
#include "client/client.hpp"

namespace upmix::cli {

int get(const GetOptions& options) {
    const Setting& setting = setting_named(options.key);
    fmt::print("{}\n", printable(to_text(DaemonClient::connect().get(setting.key))));
    return exit_done;
}

}  // namespace upmix::cli
