#include "config/last_good.hpp"

#include <filesystem>
#include <string>
#include <string_view>

#include "base/state_folder.hpp"
#include "config/notes.hpp"

namespace upmix {
namespace {

// The copy is a set of notes: "path", "config" with the file's plainest form, and the same for each
// preset that it names. Every path in those is absolute, so reading them touches no other file.
constexpr std::string_view preset_note_prefix = "preset ";

std::string last_good_notes(const ConfigPaths& paths) {
    return std::filesystem::path(last_good_folder()).filename() /
           last_good_name("config", paths.files.at(0));
}

std::optional<Notes> read_notes_if_possible(const std::string& name) {
    try {
        return read_notes(name);
    } catch (const InputError&) {
        return std::nullopt;
    }
}

}  // namespace

void keep_last_good(const StoredSettings& stored, const ConfigPaths& paths) {
    const std::string name = last_good_notes(paths);
    if (stored.blank()) {
        erase_notes(name);
        return;
    }
    Notes notes{{"path", stored.file.path}, {"config", stored.file.text()}};
    for (const auto& [preset, line] : stored.file.preset_lines) {
        ConfigFile as_file;
        as_file.settings = stored.presets.at(preset);
        notes[std::string(preset_note_prefix) + preset] = as_file.text();
    }
    if (read_notes_if_possible(name) != notes) {
        write_notes(name, notes);
    }
}

std::optional<StoredSettings> read_last_good(const ConfigPaths& paths) {
    const std::optional<Notes> notes = read_notes_if_possible(last_good_notes(paths));
    if (!notes || !notes->contains("path") || !notes->contains("config")) {
        return std::nullopt;
    }
    try {
        StoredSettings stored;
        stored.file = parse_config(notes->at("config"), notes->at("path"));
        for (const auto& [key, text] : *notes) {
            if (key.starts_with(preset_note_prefix)) {
                stored.presets[key.substr(preset_note_prefix.size())] = parse_preset(text, key);
            }
        }
        return stored;
    } catch (const InputError&) {
        return std::nullopt;
    }
}

void erase_last_good_copies() {
    std::error_code ignored;
    std::filesystem::remove_all(last_good_folder(), ignored);
}

}  // namespace upmix
