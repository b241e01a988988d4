#pragma once

#include <string>

namespace upmix::cli {

struct RenderOptions {
    std::string input;   ///< "-" is standard input.
    std::string output;  ///< "-" is standard output.
};

/// `upmix render`: upmixes a file. The result is aligned with the input, and as long.
int render(const RenderOptions& options);

}  // namespace upmix::cli
