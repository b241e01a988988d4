#pragma once

#include <string>

namespace upmix::cli {

struct GetOptions {
    std::string key;
};

/// `upmix get`: prints the bare value in force.
int get(const GetOptions& options);

}  // namespace upmix::cli
