#pragma once

#include <fmt/format.h>

#include <cstdio>
#include <string>
#include <vector>

namespace upmix::cli {

/// Each must be printable.
inline void warn_of(const std::vector<std::string>& warnings) {
    for (const std::string& warning : warnings) {
        fmt::print(stderr, "upmix: warning: {}\n", warning);
    }
}

}  // namespace upmix::cli
