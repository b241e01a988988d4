#pragma once

#include <optional>

#include "config/paths.hpp"
#include "config/stored_settings.hpp"

// A copy, in the state folder, of what a config file and its presets last said when they were good.
// It stands in for them if they are broken at the start, so that a typo cannot cost the listener's
// attenuation. Each config file has a copy of its own.

namespace upmix {

/// Writes only if the copy differs. A blank config needs none. Throws `InputError`.
void keep_last_good(const StoredSettings& stored, const ConfigPaths& paths);

/// Empty if there is no copy, or if that is broken too.
[[nodiscard]] std::optional<StoredSettings> read_last_good(const ConfigPaths& paths);

/// Erases every copy, those of equaliser files too. A running daemon makes a new one only when the
/// file changes.
void erase_last_good_copies();

}  // namespace upmix
