#include "cli/control/reload.hpp"

#include "cli/exit_status.hpp"
#include "client/client.hpp"

namespace upmix::cli {

int reload() {
    DaemonClient::connect().reload();
    return exit_done;
}

}  // namespace upmix::cli
