#pragma once

#include <span>
#include <string>
#include <string_view>

#include "config/assignment.hpp"
#include "config/config_file.hpp"
#include "config/paths.hpp"
#include "config/presets.hpp"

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

    /// Sets `preset`, and forgets what `set` gave the settings that this preset holds.
    void switch_preset(const std::string& name);

    /// The settings while the node called `device` is the target. Those that select the device do
    /// not depend on it. It reads no file and finds no fault.
    [[nodiscard]] Settings resolve(std::string_view device = {}) const;

    [[nodiscard]] const ConfigPaths& paths() const noexcept { return paths_; }
    /// The config file as last read. Its path is empty if there was none.
    [[nodiscard]] const ConfigFile& file() const noexcept { return file_; }

private:
    [[nodiscard]] Settings stack(std::string_view device) const;

    ConfigPaths paths_;
    ConfigFile file_;
    Assignments command_line_;
    Assignments live_;
    PresetsByName presets_;  ///< Every one that a layer names.
};

}  // namespace upmix
