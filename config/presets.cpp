#include "config/presets.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "config/built_in_presets.hpp"
#include "config/text.hpp"

namespace upmix {
namespace {

constexpr std::size_t longest_preset_name = 64;

const BuiltInPreset* find_built_in(std::string_view name) {
    const std::span<const BuiltInPreset> presets = built_in_presets();
    const auto found = std::ranges::find(presets, lower_case(name), &BuiltInPreset::name);
    return found == presets.end() ? nullptr : &*found;
}

}  // namespace

std::string checked_preset_name(std::string_view name) {
    if (name.empty() || name.size() > longest_preset_name || name.starts_with('.') ||
        name.find_first_of("/\\") != std::string_view::npos) {
        throw ConfigError(ConfigError::Kind::invalid_value,
                          fmt::format("{} is not a preset's name, which has 1 to {} characters, no "
                                      "slash and no leading dot",
                                      cite(name), longest_preset_name));
    }
    const BuiltInPreset* built_in = find_built_in(name);
    return std::string(built_in != nullptr ? built_in->name : name);
}

std::vector<std::string> preset_names(const ConfigPaths& /*paths*/) {
    std::vector<std::string> names;
    for (const BuiltInPreset& preset : built_in_presets()) {
        names.emplace_back(preset.name);
    }
    return names;
}

Assignments load_preset(std::string_view name, const ConfigPaths& paths) {
    if (const BuiltInPreset* preset = find_built_in(name)) {
        Assignments assignments;
        for (const std::string_view text : preset->settings) {
            assignments.push_back(parse_assignment(text));
        }
        return assignments;
    }
    const std::vector<std::string> names = preset_names(paths);
    throw ConfigError(ConfigError::Kind::unknown_preset,
                      fmt::format("preset: {} is not one of {}{}", cite(name), one_of(names),
                                  did_you_mean(name, names)));
}

std::string save_preset(std::string_view, const Settings&, const ConfigPaths&) {
    throw ConfigError(ConfigError::Kind::file, "this build cannot save presets yet");
}

}  // namespace upmix
