#pragma once

#include <span>
#include <string>
#include <string_view>

#include "config/app_identity.hpp"
#include "config/assignment.hpp"
#include "config/paths.hpp"

namespace upmix {

/// Writes `changes` to the first of `paths.files`, and returns that path. Comments, layout and
/// encoding stay. If only a system-wide file exists, the user's starts as a copy of it. `device` is
/// as for `with_assignment`.
///
/// Throws an `InputError`, and changes nothing, unless the result is a valid file that reads back
/// with the new values.
std::string save_settings(const Assignments& changes, const ConfigPaths& paths,
                          std::string_view device = {});

/// As `save_settings`, to a section that holds for `device` alone.
std::string save_for_device(const Assignments& changes, const ConfigPaths& paths,
                            const std::string& device);

/// As `save_settings`, but takes `keys` out of the file. It is not written if it holds none.
std::string erase_settings(std::span<const std::string> keys, const ConfigPaths& paths,
                           std::string_view device = {});

/// As `erase_settings`, from the sections that have the very name of `device`.
std::string erase_for_device(const std::string& key, const ConfigPaths& paths,
                             const std::string& device);

/// As `save_settings`, for the preset of one app. An empty `preset` takes it out of the file.
std::string save_app_preset(const AppIdentity& app, const std::string& preset,
                            const ConfigPaths& paths);

}  // namespace upmix
