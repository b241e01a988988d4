#pragma once

#include <span>
#include <string>

#include "config/config_file.hpp"
#include "config/paths.hpp"
#include "config/presets.hpp"

namespace upmix {

/// All that the files say of the settings, as plain data that one thread can read for another.
struct StoredSettings {
    ConfigFile file;  ///< Its path is empty if there is none.
    PresetsByName presets;
    FileTexts sources;  ///< Of both.

    /// The config file is missing, or sets nothing.
    [[nodiscard]] bool blank() const noexcept {
        return file.settings.empty() && file.devices.empty() && file.apps.empty();
    }

    bool operator==(const StoredSettings&) const = default;
};

/// Reads the config file, the presets that it names, and those of `other_presets` that still exist.
/// Throws `InputError`.
[[nodiscard]] StoredSettings read_stored_settings(const ConfigPaths& paths,
                                                  std::span<const std::string> other_presets = {});

/// Whether one of its files has gone. The system's file or a built-in preset may then show through.
[[nodiscard]] bool has_lost_a_file(const StoredSettings& stored);

/// Whether `now` could be a glimpse of a save that is under way: a setting that `before` had is
/// missing, or a number may lack its last digits.
[[nodiscard]] bool may_be_half_saved(const StoredSettings& now, const StoredSettings& before);

}  // namespace upmix
