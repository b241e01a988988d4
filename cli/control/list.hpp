#pragma once

namespace upmix::cli {

/// `upmix list`: every setting, with its value and what it accepts.
int list();

}  // namespace upmix::cli
