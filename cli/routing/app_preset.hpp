#pragma once

#include <optional>
#include <string>

namespace upmix::cli {

/// `upmix route APP --preset NAME`, or with no `preset`, `--no-preset`. `app` is a stream's id, or
/// the name or the program of an app that need not be playing. Nor need the daemon run.
void choose_app_preset(const std::string& app, const std::optional<std::string>& preset);

}  // namespace upmix::cli
