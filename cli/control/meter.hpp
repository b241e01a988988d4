#pragma once

namespace upmix::cli {

struct MeterOptions {
    bool once = false;
};

/// `upmix meter`: a live picture of the speakers, or one frame if the output is not a terminal.
int meter(const MeterOptions& options);

}  // namespace upmix::cli
