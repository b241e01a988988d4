#include "config/configuration.hpp"

#include <utility>

#include "base/file_io.hpp"

namespace upmix {
namespace {

/// Adds the preset that `layer` names, if it names one.
void load_preset_of(const Assignments& layer, const ConfigPaths& paths, PresetsByName& presets) {
    for (const Assignment& assignment : layer) {
        if (assignment.key() == "preset") {
            const auto& name = std::get<std::string>(assignment.value());
            presets.insert_or_assign(name, load_preset(name, paths));
        }
    }
}

}  // namespace

Configuration::Configuration(ConfigPaths paths, Assignments command_line)
    : paths_(std::move(paths)), command_line_(std::move(command_line)) {
    load_preset_of(command_line_, paths_, presets_);
}

void Configuration::reload() {
    const std::string path = paths_.find_file();
    ConfigFile file = path.empty() ? ConfigFile{} : parse_config(read_file(path), path);
    PresetsByName presets = load_presets(file, paths_);
    for (const Assignments* layer : {&command_line_, &live_}) {
        try {
            load_preset_of(*layer, paths_, presets);
        } catch (const InputError& error) {
            // A preset that was deleted while in use lives on, and does not hold up the file.
            if (error.kind() != InputError::Kind::unknown_preset) {
                throw;
            }
        }
    }
    presets.merge(presets_);
    presets_ = std::move(presets);
    file_ = std::move(file);
}

void Configuration::set(const Assignments& changes) {
    PresetsByName presets = presets_;
    load_preset_of(changes, paths_, presets);
    merge_assignments(changes, live_);
    presets_ = std::move(presets);
}

void Configuration::unset(std::span<const std::string> keys) {
    Assignments kept = keys.empty() ? Assignments{} : live_;
    for (const std::string& key : keys) {
        erase_assignment(setting_named(key), kept);
    }
    live_ = std::move(kept);
}

void Configuration::switch_preset(const std::string& name) {
    const Assignment choice("preset", name);
    set({choice});
    for (const Assignment& held : presets_.at(std::get<std::string>(choice.value()))) {
        erase_assignment(held.setting(), live_);
    }
}

Settings Configuration::resolve(std::string_view device) const {
    Settings settings = stack(device);
    // A device's preset must not lead away from that device, and back again for ever.
    const Settings anywhere = stack({});
    for (const Setting& setting : all_settings()) {
        if (setting.selects_device) {
            setting.set(settings, setting.get(anywhere));
        }
    }
    return settings;
}

Settings Configuration::stack(std::string_view device) const {
    Assignments layers = file_.settings_for(device);
    merge_assignments(command_line_, layers);
    merge_assignments(live_, layers);

    // The layers choose the preset, which then goes underneath them.
    Settings settings;
    apply_assignments(layers, settings);
    if (const auto preset = presets_.find(settings.preset); preset != presets_.end()) {
        apply_assignments(preset->second, settings);
        apply_assignments(layers, settings);
    }
    return settings;
}

}  // namespace upmix
