#include "config/notes.hpp"

#include <unistd.h>

#include <iomanip>
#include <sstream>

#include "base/file_io.hpp"

namespace upmix {

std::string notes_path(std::string_view name) {
    return state_folder() + "/upmixd/" + std::string(name);
}

std::optional<Notes> read_notes(std::string_view name) {
    const std::string path = notes_path(name);
    if (access(path.c_str(), F_OK) < 0) {
        return std::nullopt;
    }
    Notes notes;
    std::istringstream text(read_file(path));
    for (std::string key, value; text >> std::quoted(key) >> std::quoted(value);) {
        notes[key] = value;
    }
    return notes;
}

void write_notes(std::string_view name, const Notes& notes) {
    std::ostringstream text;
    for (const auto& [key, value] : notes) {
        text << std::quoted(key) << ' ' << std::quoted(value) << '\n';
    }
    update_file(notes_path(name), [&] { return text.str(); });
}

void erase_notes(std::string_view name) {
    unlink(notes_path(name).c_str());
}

}  // namespace upmix
