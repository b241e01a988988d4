#pragma once

#include <optional>
#include <string>

/// Modules keep large libraries out of the programs until a file needs one.
namespace upmix {

/// What the module's `upmix_module` gives for this version of the programs. `build_path` is the
/// module's path in the build tree. It stays loaded. Throws `std::runtime_error` with the cause.
[[nodiscard]] const void* load_module(const std::string& build_path);

/// Where `path` is in the bundle that this program or plug-in is part of, if it is part of one. The
/// bundle can lie anywhere, and has a file called `upmixd-bundle` at its top.
[[nodiscard]] std::optional<std::string> bundled_file(const std::string& path);

}  // namespace upmix

/// Null if `version` is not the module's own.
extern "C" [[gnu::visibility("default")]] const void* upmix_module(const char* version);
