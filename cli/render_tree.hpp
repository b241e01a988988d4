#pragma once

#include <optional>
#include <string>

#include "cli/render_file.hpp"

namespace upmix::cli {

/// Renders what is not yet done of the folder `input` into the folder `output`, `jobs` files at a
/// time, or one for each core. It goes on past failures, lists them, and returns the exit status.
[[nodiscard]] int render_tree(const RenderSetup& setup, const std::string& input,
                              const std::string& output, std::optional<int> jobs);

}  // namespace upmix::cli
