#pragma once

namespace upmix::cli {

/// `upmix reload`: makes the daemon read its config file again.
int reload();

}  // namespace upmix::cli
