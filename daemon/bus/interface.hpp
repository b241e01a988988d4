#pragma once

#include <string>

#include "daemon/control.hpp"

struct sd_bus;

namespace upmix::daemon {

inline constexpr const char* bus_name = "org.upmixd.Upmix1";

/// The object that `systemd/org.upmixd.Upmix1.xml` describes.
class BusInterface {
public:
    /// Serves `control` on `bus` for as long as that is open. Throws `std::system_error`.
    BusInterface(sd_bus* bus, Control& control);

    /// Sends signals for what has changed since the last call. Throws `std::system_error`.
    void announce();

private:
    sd_bus* bus_;
    const Control& control_;

    // As last announced.
    Settings settings_;
    Status status_;
    std::string config_file_;
    std::string config_error_;
};

}  // namespace upmix::daemon
