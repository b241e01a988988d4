#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "base/state_folder.hpp"

namespace upmix {

/// What a program remembers between runs, as opposed to what the user sets: keys with any text.
using Notes = std::map<std::string, std::string>;

// Each set of notes is a file called `name` in upmixd's own state folder. All of these throw an
// `InputError` that names the file.

[[nodiscard]] std::string notes_path(std::string_view name);
/// Empty if there is no such file.
[[nodiscard]] std::optional<Notes> read_notes(std::string_view name);
void write_notes(std::string_view name, const Notes& notes);
void erase_notes(std::string_view name);

}  // namespace upmix
