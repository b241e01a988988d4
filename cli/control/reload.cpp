#include "cli/control/reload.hpp"

#include "cli/control/client.hpp"
#include "cli/exit_status.hpp"

namespace upmix::cli {

int reload() {
    DaemonClient::connect().reload();
    return exit_done;
}

}  // namespace upmix::cli
