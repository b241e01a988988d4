#pragma once

#include <string>

namespace upmix::cli {

struct CalibrateOptions {
    std::string microphone;       ///< A node's name. Empty is the default.
    std::string microphone_file;  ///< Its calibration. Empty is none.
    double seconds = 1.5;
    double level_db = -24;
    double nearest_m = 2;
    bool save = false;
    bool ask = false;  ///< Even if standard input is no terminal.
    bool json = false;
};

/// Measures the speakers with a microphone, shows what they need, and saves that if told to.
int calibrate(const CalibrateOptions& options);

}  // namespace upmix::cli
