#pragma once

#include <string>
#include <string_view>

#include "config/app_identity.hpp"
#include "config/assignment.hpp"

namespace upmix {

/// The text of a config file with one setting changed or added, and all else as it was.
///
/// If a section for `device` holds the setting, it changes there, since that is the value in force.
/// Throws an `InputError` that names `path` if the text has a syntax error.
[[nodiscard]] std::string with_assignment(std::string text, const Assignment& assignment,
                                          const std::string& path, std::string_view device = {});

/// As `with_assignment`, but only for `device`: in the last section that matches it, which is added
/// unless that has its very name.
[[nodiscard]] std::string with_device_assignment(std::string text, const Assignment& assignment,
                                                 const std::string& path,
                                                 const std::string& device);

/// The text without one setting, wherever it holds for `device`, and without the groups that this
/// leaves blank. Comments stay. Throws as `with_assignment` does.
[[nodiscard]] std::string without_setting(std::string text, const Setting& setting,
                                          const std::string& path, std::string_view device = {});

/// As `without_setting`, but only in the sections that have the very name of `device`.
[[nodiscard]] std::string without_device_setting(std::string text, const Setting& setting,
                                                 const std::string& path, std::string_view device);

/// The text with `choice` of a preset in force for `app`: in the last section that matches it,
/// which is added unless that has its very name. The section loses its `plain`, which would hide
/// it.
[[nodiscard]] std::string with_app_preset(std::string text, const Assignment& choice,
                                          const std::string& path, const AppIdentity& app);

/// The text without a preset in the sections that have this very `name`, and
/// without those that this leaves with nothing to say.
[[nodiscard]] std::string without_app_preset(std::string text, const std::string& path,
                                             const std::string& name);

}  // namespace upmix
