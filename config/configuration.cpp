#include "config/configuration.hpp"

#include <utility>

#include "config/presets.hpp"

namespace upmix {

Configuration::Configuration(ConfigPaths paths, Assignments command_line)
    : paths_(std::move(paths)), command_line_(std::move(command_line)) {
    load_presets(command_line_);
}

void Configuration::reload() {
    if (const std::string path = paths_.find_file(); !path.empty()) {
        throw ConfigError(ConfigError::Kind::file, path + ": this build cannot read files yet");
    }
}

void Configuration::set(const Assignments& changes) {
    Configuration next = *this;
    next.load_presets(changes);
    merge_assignments(changes, next.live_);
    *this = std::move(next);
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

std::string Configuration::save(const Assignments&, std::string_view) {
    throw ConfigError(ConfigError::Kind::file, "this build cannot save yet");
}

Settings Configuration::resolve(std::string_view device) const {
    return stack(device);
}

Settings Configuration::stack(std::string_view) const {
    Assignments layers = command_line_;
    merge_assignments(live_, layers);
    Settings settings;
    apply_assignments(layers, settings);
    if (const auto preset = presets_.find(settings.preset); preset != presets_.end()) {
        apply_assignments(preset->second, settings);
        apply_assignments(layers, settings);
    }
    return settings;
}

void Configuration::load_presets(const Assignments& layer) {
    for (const Assignment& assignment : layer) {
        if (assignment.key() == "preset") {
            const auto& name = std::get<std::string>(assignment.value());
            presets_[name] = load_preset(name, paths_);
        }
    }
}

}  // namespace upmix
