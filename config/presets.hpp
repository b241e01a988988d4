#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "config/assignment.hpp"
#include "config/config_file.hpp"
#include "config/paths.hpp"
#include "engine/built_in_presets.hpp"

namespace upmix {

/// The listener's own level. A change of preset never takes an attenuation back.
inline constexpr std::string_view output_gain_key = "output.gain_db";

/// In any letter case. Null if there is none.
[[nodiscard]] const BuiltInPreset* find_built_in_preset(std::string_view name);

/// `name` as a setting holds it. Throws `InputError` unless it is a plain file name, which cannot
/// reach outside its folder.
[[nodiscard]] std::string checked_preset_name(std::string_view name);

/// The built-in presets, then the user's in alphabetical order.
[[nodiscard]] std::vector<std::string> preset_names(const ConfigPaths& paths);

/// The bytes of files, by path.
using FileTexts = std::map<std::string, std::string>;

/// The path of the user's preset spelt as `name`, else of one in another letter case, else nothing.
[[nodiscard]] std::string find_users_preset(std::string_view name, const ConfigPaths& paths);

/// What the preset sets. Letter case does not matter. A user's file comes before a built-in preset,
/// so that a new release cannot take over a name in use. The file is added to `sources`. Throws
/// `InputError`.
[[nodiscard]] Assignments load_preset(std::string_view name, const ConfigPaths& paths,
                                      FileTexts* sources = nullptr);

[[nodiscard]] std::vector<std::string> presets_named_by(const Assignments& assignments);

using PresetsByName = std::map<std::string, Assignments>;

/// Loads every preset that `file` names. An unknown one is reported as a fault of that file.
[[nodiscard]] PresetsByName load_presets(const ConfigFile& file, const ConfigPaths& paths,
                                         FileTexts* sources = nullptr);

/// Loads the preset that `assignments` name, if they name one. Throws `InputError`.
[[nodiscard]] PresetsByName load_presets(const Assignments& assignments, const ConfigPaths& paths);

/// Stores how `settings` differ from the defaults as the user's preset `name`, and returns the
/// file's path. The choice of device is left out, and so is the listener's level, which the next
/// change of preset would take away: it gets only the `output.gain_db` of `settings.preset`. Throws
/// `InputError`.
std::string save_preset(std::string_view name, const Settings& settings, const ConfigPaths& paths);

}  // namespace upmix
