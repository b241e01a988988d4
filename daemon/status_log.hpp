#pragma once

#include <string>

#include "daemon/control.hpp"

namespace upmix::daemon {

/// Logs what a user would want to know, once each time that it changes.
class StatusLog {
public:
    StatusLog(pw::Loop& loop, const Control& control);

    void update();

private:
    void log_output();

    const Control& control_;
    pw::Timer settled_;
    std::string config_error_;
    std::string output_error_;
    bool overloaded_ = false;
    std::string output_;
    std::string logged_output_;
};

}  // namespace upmix::daemon
