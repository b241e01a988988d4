#include "config/app_rules.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace upmix {
namespace {

/// Keys, and the beginnings of keys.
constexpr auto source_keys = std::to_array<std::string_view>(
    {"preset", "plain", "input.upmix", "input.expand", "voice.", "centre.", "surround.", "height.",
     "transients.", "downmix.method", "downmix.unrelated_db", "downmix.weighting", "dynamics.",
     "mono."});

void apply_to_source(const Assignments& assignments, Settings& settings) {
    for (const Assignment& assignment : assignments) {
        if (concerns_source(assignment.setting())) {
            assignment.setting().set(settings, assignment.value());
        }
    }
}

void reset_source(Settings& settings) {
    const Settings defaults;
    for (const Setting& setting : all_settings()) {
        if (concerns_source(setting)) {
            setting.set(settings, setting.get(defaults));
        }
    }
}

}  // namespace

bool concerns_source(const Setting& setting) {
    return std::ranges::any_of(source_keys,
                               [&](std::string_view key) { return setting.key.starts_with(key); });
}

AppRules::AppRules(std::vector<AppSection> sections, PresetsByName presets, Assignments layers,
                   Settings general)
    : sections_(std::move(sections)),
      presets_(std::move(presets)),
      layers_(std::move(layers)),
      general_(std::move(general)) {
    std::erase_if(sections_, [](const AppSection& section) { return section.settings.empty(); });
}

AppSound AppRules::sound_of(const AppIdentity& app) const {
    AppSound sound{.parameters = general_.parameters};
    Assignments own;
    for (const AppSection& section : sections_) {
        if (!section.matches(app)) {
            continue;
        }
        // A preset could not be heard through an earlier section's `plain`.
        for (const std::string& preset : presets_named_by(section.settings)) {
            sound.preset = preset;
            erase_assignment(setting_named("plain"), own);
        }
        merge_assignments(section.settings, own);
    }
    const bool call = is_call(app);
    if (own.empty()) {
        return call ? AppSound{AppSound::Origin::call, for_calls()} : sound;
    }
    sound.origin = AppSound::Origin::rule;

    Settings settings = general_;
    if (call || !sound.preset.empty()) {
        reset_source(settings);
    }
    if (!call) {
        apply_to_source(layers_, settings);
    }
    if (const auto preset = presets_.find(sound.preset); preset != presets_.end()) {
        apply_to_source(preset->second, settings);
    }
    apply_to_source(own, settings);
    sound.parameters = settings.parameters;
    sound.parameters.plain = sound.parameters.plain || general_.parameters.plain;
    return sound;
}

Parameters AppRules::for_calls() const {
    Settings settings = general_;
    reset_source(settings);
    settings.parameters.plain = true;
    return settings.parameters;
}

std::set<std::string> AppRules::gather_words() const {
    const std::vector<std::string> calls = words_of_calls();
    std::set<std::string> words(calls.begin(), calls.end());
    for (const AppSection& section : sections_) {
        const std::vector<std::string> own = section.name.empty()
                                                 ? spellings_of_role(section.role)
                                                 : std::vector{fixed_part_of(section.name)};
        words.insert(own.begin(), own.end());
    }
    return words;
}

}  // namespace upmix
