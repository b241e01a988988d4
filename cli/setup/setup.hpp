#pragma once

#include <string>

namespace upmix::cli {

struct SetupOptions {
    bool yes = false;
    bool undo = false;
    std::string virtual_answer;  ///< One of `virtual_answers`, or empty.
};

/// `upmix setup`: from install to surround, or back. Each step notes what it found before it
/// changes it, and only the first time, so a run that was cut short or repeated is undone too.
int setup(const SetupOptions& options);

}  // namespace upmix::cli
