#include "config/configuration.hpp"

#include <utility>

namespace upmix {
namespace {

bool is_attenuation(const Assignment& assignment) {
    return assignment.key() == output_gain_key && std::get<double>(assignment.value()) < 0;
}

}  // namespace

Configuration::Configuration(ConfigPaths paths, Assignments command_line)
    : paths_(std::move(paths)), command_line_(std::move(command_line)) {
    stored_.presets = load_presets(command_line_, paths_);
}

void Configuration::reload() {
    adopt(read_stored_settings(paths_, other_presets()));
}

std::vector<std::string> Configuration::other_presets() const {
    Assignments layers = command_line_;
    layers.insert(layers.end(), live_.begin(), live_.end());
    return presets_named_by(layers);
}

void Configuration::adopt(StoredSettings stored) {
    stored.presets.merge(stored_.presets);
    stored_ = std::move(stored);
}

void Configuration::set(const Assignments& changes) {
    set(changes, load_presets(changes, paths_));
}

void Configuration::set(const Assignments& changes, PresetsByName presets) {
    merge_assignments(changes, live_);
    presets.merge(stored_.presets);
    stored_.presets = std::move(presets);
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
    switch_preset(choice, load_presets(Assignments{choice}, paths_));
}

void Configuration::switch_preset(const Assignment& choice, PresetsByName presets) {
    set({choice}, std::move(presets));
    for (const Assignment& held : stored_.presets.at(to_text(choice.value()))) {
        std::erase_if(live_, [&held](const Assignment& own) {
            return own.key() == held.key() && !is_attenuation(own);
        });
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

AppRules Configuration::resolve_apps(std::string_view device) const {
    return {stored_.file.apps, stored_.presets, layers_for(device), resolve(device)};
}

Assignments Configuration::layers_for(std::string_view device) const {
    Assignments layers = stored_.file.settings_for(device);
    merge_assignments(command_line_, layers);
    merge_assignments(live_, layers);
    return layers;
}

Settings Configuration::stack(std::string_view device) const {
    const Assignments layers = layers_for(device);
    // The layers choose the preset, which then goes underneath them.
    Settings settings;
    apply_assignments(layers, settings);
    if (const auto preset = stored_.presets.find(settings.preset);
        preset != stored_.presets.end()) {
        apply_assignments(preset->second, settings);
        apply_assignments(layers, settings);
    }
    return settings;
}

}  // namespace upmix
