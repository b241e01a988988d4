#pragma once

namespace upmix::cli {

struct DoctorOptions {
    bool json = false;
};

/// `upmix doctor`: lists what is wrong, each with its remedy, and fails if anything is. It changes
/// nothing, so it does not start the daemon.
int doctor(const DoctorOptions& options);

}  // namespace upmix::cli
