#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "config/app_rules.hpp"
#include "config/assignment.hpp"
#include "config/config_file.hpp"
#include "config/paths.hpp"
#include "config/presets.hpp"
#include "config/stored_settings.hpp"

namespace upmix {

/// The layers that make up the settings. The last wins: the defaults, the preset, the file, the
/// file's sections for the present device, the command line, and changes made while running.
///
/// A member that throws, always an `InputError`, leaves the object as it was.
class Configuration {
public:
    /// Loads the preset that `command_line` names, but not the config file: `reload` does that,
    /// so that a broken file still leaves a usable object.
    explicit Configuration(ConfigPaths paths = {}, Assignments command_line = {});

    /// Reads the config file and the presets in use again.
    void reload();

    /// Lays `changes` over all else: all of them, or none.
    void set(const Assignments& changes);

    /// Forgets what `set` gave these keys, or all keys if there are none.
    void unset(std::span<const std::string> keys);

    /// Sets `preset`, and forgets what `set` gave the settings that this preset holds, but for an
    /// attenuation in `output.gain_db`.
    void switch_preset(const std::string& name);

    // The same for a thread that must not wait for a file: it is given what another has read.

    /// What to pass to `read_stored_settings`.
    [[nodiscard]] std::vector<std::string> other_presets() const;
    void adopt(StoredSettings stored);
    void set(const Assignments& changes, PresetsByName presets);
    void switch_preset(const Assignment& choice, PresetsByName presets);

    /// The settings while the node called `device` is the target. Those that select the device do
    /// not depend on it. It reads no file and finds no fault.
    [[nodiscard]] Settings resolve(std::string_view device = {}) const;
    /// The same for the apps that have settings of their own.
    [[nodiscard]] AppRules resolve_apps(std::string_view device = {}) const;

    [[nodiscard]] const ConfigPaths& paths() const noexcept { return paths_; }
    /// The config file as last read. Its path is empty if there was none.
    [[nodiscard]] const ConfigFile& file() const noexcept { return stored_.file; }
    [[nodiscard]] const StoredSettings& stored() const noexcept { return stored_; }

private:
    [[nodiscard]] Assignments layers_for(std::string_view device) const;
    [[nodiscard]] Settings stack(std::string_view device) const;

    ConfigPaths paths_;
    StoredSettings stored_;  ///< With every preset that any layer names.
    Assignments command_line_;
    Assignments live_;
};

}  // namespace upmix
