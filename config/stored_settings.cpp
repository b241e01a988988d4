#include "config/stored_settings.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "base/file_io.hpp"
#include "base/slow_save.hpp"

namespace upmix {
namespace {

/// Each key that is set, after the name of the device or the app that it is set for.
using KeySet = std::set<std::pair<std::string, std::string>>;

KeySet keys_in(const Assignments& assignments, const std::string& device = {}) {
    KeySet keys;
    for (const Assignment& assignment : assignments) {
        keys.emplace(device, assignment.key());
    }
    return keys;
}

KeySet keys_in(const ConfigFile& file) {
    KeySet keys = keys_in(file.settings);
    for (const DeviceSection& device : file.devices) {
        keys.merge(keys_in(device.settings, device.name));
    }
    for (const AppSection& app : file.apps) {
        keys.merge(keys_in(app.settings, app.name + '\n' + app.role));
    }
    return keys;
}

}  // namespace

StoredSettings read_stored_settings(const ConfigPaths& paths,
                                    std::span<const std::string> other_presets) {
    StoredSettings stored;
    if (const std::string path = paths.find_file(); !path.empty()) {
        if (!paths.required) {
            refuse_pipe(path);
        }
        stored.sources[path] = read_file(path);
        stored.file = parse_config(stored.sources[path], path);
    }
    stored.presets = load_presets(stored.file, paths, &stored.sources);
    for (const std::string& name : other_presets) {
        try {
            stored.presets.insert_or_assign(name, load_preset(name, paths, &stored.sources));
        } catch (const InputError& error) {
            // A preset that was deleted while in use lives on, and does not hold up the file.
            if (error.kind() != InputError::Kind::unknown_preset) {
                throw;
            }
        }
    }
    return stored;
}

bool has_lost_a_file(const StoredSettings& stored) {
    return std::ranges::any_of(stored.sources,
                               [](const auto& source) { return file_stamp(source.first).empty(); });
}

bool may_be_half_saved(const StoredSettings& now, const StoredSettings& before) {
    const auto lacks_keys = [&before](const PresetsByName::value_type& preset) {
        const auto old = before.presets.find(preset.first);
        return old != before.presets.end() &&
               !std::ranges::includes(keys_in(preset.second), keys_in(old->second));
    };
    const auto may_be_cut_off = [&before](const FileTexts::value_type& source) {
        return ends_in_number(source.second) && std::ranges::count(before.sources, source) == 0;
    };
    return std::ranges::any_of(now.sources, may_be_cut_off) ||
           !std::ranges::includes(keys_in(now.file), keys_in(before.file)) ||
           std::ranges::any_of(now.presets, lacks_keys);
}

}  // namespace upmix
