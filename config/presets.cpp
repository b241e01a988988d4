#include "config/presets.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "base/file_io.hpp"
#include "base/text.hpp"
#include "config/edit.hpp"

namespace upmix {
namespace {

constexpr std::size_t longest_preset_name = 64;
constexpr std::string_view preset_extension = ".conf";

bool is_preset_name(std::string_view name) {
    return !name.empty() && character_count(name) <= longest_preset_name &&
           !name.starts_with('.') && name.find_first_of("/\\") == std::string_view::npos &&
           is_utf8(name);
}

/// Paths by name. Names are looked up here and never joined to a folder, so none can leave it.
std::map<std::string, std::string> find_users_presets(const ConfigPaths& paths) {
    std::map<std::string, std::string> presets;
    for (const std::string& folder : paths.preset_folders) {
        std::error_code error;
        for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
             entry.increment(error)) {
            const std::filesystem::path& path = entry->path();
            if (path.extension() == preset_extension && is_preset_name(path.stem().native())) {
                presets.emplace(path.stem(), path);
            }
        }
    }
    return presets;
}

/// The `output.gain_db` that a preset gives by itself.
float own_gain_db(std::string_view name, const ConfigPaths& paths, float if_unreadable) {
    Settings settings;
    try {
        apply_assignments(load_preset(name, paths), settings);
    } catch (const InputError&) {
        return if_unreadable;
    }
    return settings.parameters.output.gain_db;
}

}  // namespace

const BuiltInPreset* find_built_in_preset(std::string_view name) {
    const std::span<const BuiltInPreset> presets = built_in_presets();
    const auto found = std::ranges::find(presets, lower_case(name), &BuiltInPreset::name);
    return found == presets.end() ? nullptr : &*found;
}

std::string checked_preset_name(std::string_view name) {
    if (!is_preset_name(name)) {
        throw InputError(InputError::Kind::invalid_value,
                         fmt::format("{} is not a preset's name, which has 1 to {} characters, no "
                                     "slash and no leading dot",
                                     cite(name), longest_preset_name));
    }
    const BuiltInPreset* built_in = find_built_in_preset(name);
    return std::string(built_in != nullptr ? built_in->name : name);
}

std::vector<std::string> preset_names(const ConfigPaths& paths) {
    std::vector<std::string> names;
    for (const BuiltInPreset& preset : built_in_presets()) {
        names.emplace_back(preset.name);
    }
    for (const auto& [name, path] : find_users_presets(paths)) {
        if (find_built_in_preset(name) == nullptr) {
            names.push_back(name);
        }
    }
    return names;
}

std::string find_users_preset(std::string_view name, const ConfigPaths& paths) {
    std::string found;
    for (const auto& [candidate, path] : find_users_presets(paths)) {
        if (candidate == name || (found.empty() && lower_case(candidate) == lower_case(name))) {
            found = path;
        }
    }
    return found;
}

Assignments load_preset(std::string_view name, const ConfigPaths& paths, FileTexts* sources) {
    if (const std::string path = find_users_preset(name, paths); !path.empty()) {
        refuse_pipe(path);
        const std::string bytes = read_file(path);
        if (sources != nullptr) {
            sources->insert_or_assign(path, bytes);
        }
        return parse_preset(bytes, path);
    }
    if (const BuiltInPreset* preset = find_built_in_preset(name)) {
        Assignments assignments;
        for (const std::string_view text : preset->settings) {
            assignments.push_back(parse_assignment(text));
        }
        return assignments;
    }
    const std::vector<std::string> names = preset_names(paths);
    throw InputError(InputError::Kind::unknown_preset,
                     fmt::format("preset: {} is not one of {}{}", cite(name), one_of(names),
                                 did_you_mean(name, names)));
}

std::vector<std::string> presets_named_by(const Assignments& assignments) {
    std::vector<std::string> names;
    for (const Assignment& assignment : assignments) {
        if (assignment.key() == "preset") {
            names.push_back(to_text(assignment.value()));
        }
    }
    return names;
}

PresetsByName load_presets(const ConfigFile& file, const ConfigPaths& paths, FileTexts* sources) {
    PresetsByName presets;
    for (const auto& [name, line] : file.preset_lines) {
        try {
            presets[name] = load_preset(name, paths, sources);
        } catch (const InputError& error) {
            if (error.kind() == InputError::Kind::file) {
                throw;
            }
            fail_at(file.path, line, error.what());
        }
    }
    return presets;
}

PresetsByName load_presets(const Assignments& assignments, const ConfigPaths& paths) {
    PresetsByName presets;
    for (const std::string& name : presets_named_by(assignments)) {
        presets[name] = load_preset(name, paths);
    }
    return presets;
}

std::string save_preset(std::string_view name, const Settings& settings, const ConfigPaths& paths) {
    const auto checked = std::get<std::string>(Assignment("preset", std::string(name)).value());
    if (find_built_in_preset(checked) != nullptr) {
        throw InputError(InputError::Kind::invalid_value,
                         fmt::format("{} is a built-in preset; choose another name", cite(name)));
    }
    const std::string& folder = paths.preset_folders.at(0);
    std::string path = find_users_preset(checked, {.files = {}, .preset_folders = {folder}});
    if (path.empty()) {
        path = fmt::format("{}/{}{}", folder, checked, preset_extension);
    }

    Settings kept = settings;
    float& gain_db = kept.parameters.output.gain_db;
    gain_db = own_gain_db(settings.preset, paths, gain_db);

    std::string text = "# A preset for upmixd. A setting that is not here has its default.\n";
    for (const Assignment& assignment : differences(Settings{}, kept)) {
        if (assignment.key() != "preset" && !assignment.setting().selects_device) {
            text = with_assignment(text, assignment, path);
        }
    }
    update_file(path, [&text] { return text; });
    return path;
}

}  // namespace upmix
